//! Appends the present values of a block to their columns, as sortable keys.
const abi = @import("../abi.zig");
const key = @import("../key.zig");
const parallel = @import("../parallel.zig");
const Block = @import("../block.zig").Block;

pub const Args = struct {
    block: Block,
    first_row: u32,
    /// Where each column continues in `keys`. The call moves these on.
    ends: []u32,
    keys: []u32,
    /// The row of each key. Empty when rows are not wanted.
    rows: []u32,
    threads: usize,
};

/// Few enough rows of a row-major matrix to stay in cache while each column takes its turn.
const tile_rows = 256;
const least_part_rows = 64;
const lanes = 8;

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const block = args.block;
    try block.check();
    try abi.require(args.ends.len == block.columns);
    try abi.require(args.rows.len == 0 or args.rows.len == args.keys.len);
    if (block.isSparse()) return gatherSparse(args);
    for (args.ends) |end| try abi.require(end + block.rows <= args.keys.len);
    const parts = @min(parallel.threadsFor(args.threads, block.rows * block.columns), block.rows / least_part_rows + 1);
    const job: Job = .{ .args = args, .parts = parts, .counts = try scratch.alloc(u32, parts * block.columns) };
    parallel.each(parts, parts, &job, gatherPart);
    parallel.ranges(parts, block.columns, 1 + block.columns / 1024, &job, closeGaps);
}

/// Each part of the rows writes where it would if no value before it were missing.
const Job = struct {
    args: *const Args,
    parts: usize,
    /// For each part, how many values of each column are present.
    counts: []u32,

    fn rowsOf(self: *const Job, part: usize) parallel.Range {
        return .part(self.args.block.rows, self.parts, part);
    }
};

fn gatherPart(job: *const Job, part: usize, _: usize) void {
    const args = job.args;
    const rows = job.rowsOf(part);
    const counts = job.counts[part * args.ends.len ..][0..args.ends.len];
    @memset(counts, 0);
    var start = rows.start;
    while (start < rows.end) : (start += tile_rows) {
        const tile: parallel.Range = .{ .start = start, .end = @min(start + tile_rows, rows.end) };
        for (counts, args.ends, 0..) |*count, end, column| count.* += gatherTile(args, column, tile, end + rows.start + count.*);
    }
}

/// Writes from `at` on, and returns how many values are present.
fn gatherTile(args: *const Args, column: usize, tile: parallel.Range, at: usize) u32 {
    var room: [tile_rows]f32 = undefined;
    const values = args.block.columnPart(column, tile.start, room[0..tile.len()]);
    const keys = args.keys[at..][0..values.len];
    var missing: u32 = 0;
    var done: usize = 0;
    while (done + lanes <= values.len) : (done += lanes) {
        const some: @Vector(lanes, f32) = values[done..][0..lanes].*;
        keys[done..][0..lanes].* = key.fromFloats(lanes, some);
        missing += @popCount(@as(u8, @bitCast(some != some)));
    }
    for (keys[done..], values[done..]) |*out, value| {
        out.* = key.fromFloat(value);
        missing += @intFromBool(value != value);
    }
    if (missing > 0) keepPresent(keys, values);
    if (args.rows.len > 0) {
        const rows = args.rows[at..][0..values.len];
        for (rows, args.first_row + tile.start..) |*out, row| out.* = @intCast(row);
        if (missing > 0) keepPresent(rows, values);
    }
    return @intCast(values.len - missing);
}

fn keepPresent(items: []u32, values: []const f32) void {
    var kept: usize = 0;
    for (items, values) |item, value| {
        items[kept] = item;
        kept += @intFromBool(value == value);
    }
}

fn closeGaps(job: *const Job, columns: parallel.Range, _: usize) void {
    const args = job.args;
    for (args.ends[columns.start..columns.end], columns.start..) |*end, column| {
        const first = end.*;
        for (0..job.parts) |part| {
            const start = first + job.rowsOf(part).start;
            const count = job.counts[part * args.ends.len + column];
            if (start > end.*) for ([_][]u32{ args.keys, args.rows }) |items| {
                if (items.len > 0) @memmove(items[end.*..][0..count], items[start..][0..count]);
            };
            end.* += count;
        }
    }
}

fn gatherSparse(args: *const Args) abi.Error!void {
    const block = args.block;
    for (0..block.rows) |row| for (block.row_starts[row]..block.row_starts[row + 1]) |entry| {
        const column = block.indices[entry];
        if (block.values[entry] != block.values[entry]) continue;
        const end = args.ends[column];
        try abi.require(end < args.keys.len);
        args.keys[end] = key.fromFloat(block.values[entry]);
        if (args.rows.len > 0) args.rows[end] = @intCast(args.first_row + row);
        args.ends[column] = end + 1;
    };
}
