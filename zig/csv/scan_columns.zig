//! Reads some columns of split text. Plain numbers get their values. The other cells are grouped by
//! their bytes, so that the caller looks at each spelling once.
//!
//! Numbers are read in tiles of rows and columns, and spellings are grouped a column to a task.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const Cells = @import("cells.zig").Cells;
const plain_number = @import("plain_number.zig");
const short_number = @import("short_number.zig");

/// `values`, `codes` and `spellings` take an item for each row, one column after another.
pub const Args = struct {
    cells: Cells,
    columns: []const Column,
    /// A plain number, or else NaN.
    values: []f64,
    /// 0 for an empty cell or a plain number, or else 1 + the index of its spelling. Not written
    /// for a column without spellings.
    codes: []u32,
    /// In order of first appearance.
    spellings: []Spelling,
    /// One for each column.
    found: []Found,
    threads: usize,
};

const Column = extern struct {
    position: u32,
    /// Which cells are plain numbers: a `Numbers`.
    numbers: u32,
};

/// None, those without a fraction, or those with this mark too.
const Numbers = enum(u32) { none, whole, point, comma };

const Spelling = extern struct { first_row: u32, count: u32 };

const Found = extern struct {
    numbers: u32 = 0,
    spellings: u32 = 0,
    /// 1 when a number is not whole.
    fraction: u32 = 0,
    /// 1 when float32 would change a number.
    wide: u32 = 0,
};

/// The text of a tile stays in the first-level cache while each of its columns takes its turn.
const tile_rows = 128;
const tile_columns = 16;

const Job = struct {
    args: Args,
    /// For each column, what each tile of rows has found. `spellings` counts cells here.
    tiles: []Found,
    row_tiles: usize,
    column_tiles: usize,
    /// The columns that have spellings.
    spelled: []usize,
    /// A hash table for each thread.
    tables: []Slot = &.{},
    table_len: usize,
    failed: std.atomic.Value(bool) = .init(false),
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const rows = args.cells.rows.len;
    const columns = args.columns.len;
    try abi.require(args.values.len >= rows * columns and args.codes.len >= rows * columns);
    try abi.require(args.spellings.len >= rows * columns and args.found.len == columns);
    for (args.columns) |column| try abi.require(column.numbers <= @intFromEnum(Numbers.comma));

    const row_tiles = (rows + tile_rows - 1) / tile_rows;
    var job: Job = .{
        .args = args.*,
        .tiles = try scratch.alloc(Found, row_tiles * columns),
        .row_tiles = row_tiles,
        .column_tiles = (columns + tile_columns - 1) / tile_columns,
        .spelled = try scratch.alloc(usize, columns),
        .table_len = std.math.ceilPowerOfTwoAssert(usize, 2 * rows + 1),
    };
    const threads = parallel.threadsFor(args.threads, 4 * rows * columns);
    parallel.each(threads, row_tiles * job.column_tiles, &job, readTile);
    try abi.require(!job.failed.raw);

    var spelled: usize = 0;
    for (args.found, 0..) |*found, column| {
        found.* = sum(job.tiles[column * row_tiles ..][0..row_tiles]);
        job.spelled[spelled] = column;
        spelled += @intFromBool(found.spellings > 0);
    }
    const groupers = @min(threads, spelled);
    job.tables = try scratch.alloc(Slot, groupers * job.table_len);
    parallel.each(groupers, spelled, &job, groupSpellings);
}

fn sum(tiles: []const Found) Found {
    var total: Found = .{};
    for (tiles) |tile| total = .{
        .numbers = total.numbers + tile.numbers,
        .spellings = total.spellings + tile.spellings,
        .fraction = total.fraction | tile.fraction,
        .wide = total.wide | tile.wide,
    };
    return total;
}

fn readTile(job: *Job, task: usize, _: usize) void {
    const args = &job.args;
    const rows = args.cells.rows.len;
    const row_tile = task / job.column_tiles;
    const first_row = row_tile * tile_rows;
    const first_column = task % job.column_tiles * tile_columns;
    var cells = args.cells;
    cells.rows = cells.rows[first_row..@min(first_row + tile_rows, rows)];
    for (first_column..@min(first_column + tile_columns, args.columns.len)) |column| {
        const position = args.columns[column].position;
        const values = args.values[column * rows + first_row ..][0..cells.rows.len];
        job.tiles[column * job.row_tiles + row_tile] = switch (@as(Numbers, @enumFromInt(args.columns[column].numbers))) {
            inline else => |numbers| readNumbers(numbers, cells, position, values),
        } catch return job.failed.store(true, .monotonic);
    }
}

fn readNumbers(comptime numbers: Numbers, cells: Cells, position: usize, values: []f64) abi.Error!Found {
    const mark: ?u8 = switch (numbers) {
        .none, .whole => null,
        .point => '.',
        .comma => ',',
    };
    var found: Found = .{ .numbers = @intCast(values.len) };
    // In one loop, the steps of a cell make so long a chain that few cells are under way at once.
    var fractions: [tile_rows]short_number.Fraction = undefined;
    for (values, fractions[0..values.len], 0..) |*value, *fraction, row| {
        const start, const end = try cells.span(row, position);
        if (numbers != .none and start < end) if (short_number.parse(cells.text, start, end, mark)) |short| {
            @branchHint(.likely);
            fraction.* = short;
            continue;
        };
        fraction.divisor = 0;
        value.* = if (numbers == .none or start == end) nan else anyNumber(cells.text[start..end], mark);
        if (value.* == value.*) continue;
        found.numbers -= 1;
        found.spellings += @intFromBool(start < end);
    }
    for (values, fractions[0..values.len]) |*value, fraction| {
        if (fraction.divisor != 0) value.* = fraction.value();
    }
    for (values) |value| if (value == value and value != @trunc(value)) {
        found.fraction = 1;
        break;
    };
    for (values) |value| if (value == value and value != @as(f32, @floatCast(value))) {
        found.wide = 1;
        break;
    };
    return found;
}

const nan = std.math.nan(f64);

/// NaN for a cell that is no plain number.
noinline fn anyNumber(cell: []const u8, comptime mark: ?u8) f64 {
    const quoted = cell[0] == '"' and cell.len > 1 and cell[cell.len - 1] == '"';
    return plain_number.parse(if (quoted) cell[1 .. cell.len - 1] else cell, mark) orelse nan;
}

/// A code of 0 marks a free slot.
const Slot = packed struct(i64) { hash: u32, code: u32 };

fn groupSpellings(job: *Job, task: usize, thread: usize) void {
    const args = &job.args;
    const cells = args.cells;
    const rows = cells.rows.len;
    const column = job.spelled[task];
    const position = args.columns[column].position;
    const spellings = args.spellings[column * rows ..][0..rows];
    const len = std.math.ceilPowerOfTwoAssert(usize, 2 * @as(usize, args.found[column].spellings));
    const table = job.tables[thread * job.table_len ..][0..len];
    simd.clear(@ptrCast(table));
    var count: u32 = 0;
    for (args.values[column * rows ..][0..rows], args.codes[column * rows ..][0..rows], 0..) |value, *code, row| {
        code.* = 0;
        if (value == value) continue;
        const text = textOf(cells, row, position);
        if (text.len == 0) continue;
        const hash: u32 = @truncate(std.hash.Wyhash.hash(0, text));
        var at = hash & (len - 1);
        while (table[at].code != 0) : (at = (at + 1) & (len - 1)) {
            if (table[at].hash != hash) continue;
            if (std.mem.eql(u8, text, textOf(cells, spellings[table[at].code - 1].first_row, position))) break;
        } else {
            spellings[count] = .{ .first_row = @intCast(row), .count = 0 };
            count += 1;
            table[at] = .{ .hash = hash, .code = count };
        }
        code.* = table[at].code;
        spellings[code.* - 1].count += 1;
    }
    args.found[column].spellings = count;
}

/// Of a cell that `readNumbers` has checked.
inline fn textOf(cells: Cells, row: usize, position: usize) []const u8 {
    const start, const end = cells.span(row, position) catch unreachable;
    return cells.text[start..end];
}
