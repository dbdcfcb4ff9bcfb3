//! Replaces the values of a block by their bins, and writes them into a page.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const Block = @import("../block.zig").Block;
const Page = @import("../page.zig").Page;

pub const Args = struct {
    block: Block,
    page: Page,
    /// The row of the page where the block begins.
    first_row: usize,
    /// The lowest value of each bin of the histogram. The first bin also takes what is lower.
    lows: []const f32,
    threads: usize,
};

const fan = 16;
const tile_rows = 256;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const block = args.block;
    const page = args.page;
    try block.check();
    try page.check();
    try abi.require(block.columns == page.features() and args.lows.len == page.binCount());
    try abi.require(args.first_row + block.rows <= page.rows and block.isSparse() == page.isSparse());
    const threads = parallel.threadsFor(args.threads, block.values.len * 4);
    parallel.ranges(threads, block.rows, tile_rows, args, binTile);
}

fn binTile(args: *const Args, rows: parallel.Range, _: usize) void {
    if (args.page.isSparse()) {
        args.page.dispatch(binSparse, .{ args, rows });
    } else args.page.dispatch(binDense, .{ args, rows });
}

fn binDense(comptime Cell: type, args: *const Args, rows: parallel.Range) void {
    const block = args.block;
    const cells = args.page.typed(Cell)[args.first_row * block.columns ..];
    for (0..block.columns) |feature| {
        const lows = args.lows[args.page.offsets[feature]..][0..args.page.missingBin(feature)];
        const values = block.values[block.column_starts[feature]..];
        var bins: [tile_rows]Cell = undefined;
        if (lows.len <= fan * fan) {
            const table: Table = .init(lows);
            for (bins[0..rows.len()], rows.start..) |*bin, row| bin.* = @truncate(table.binOf(values[row * block.row_stride]));
        } else for (bins[0..rows.len()], rows.start..) |*bin, row| bin.* = @truncate(search(lows, values[row * block.row_stride]));
        for (bins[0..rows.len()], rows.start..) |bin, row| cells[row * block.columns + feature] = bin;
        if (args.page.transposed.len > 0) @memcpy(args.page.column(Cell, feature)[args.first_row + rows.start ..][0..rows.len()], bins[0..rows.len()]);
    }
}

fn binSparse(comptime Cell: type, args: *const Args, rows: parallel.Range) void {
    const block = args.block;
    const start = block.row_starts[rows.start];
    const cells = args.page.typed(Cell)[args.page.row_starts[args.first_row + rows.start]..];
    for (start..block.row_starts[rows.end]) |entry| {
        const feature = block.indices[entry];
        const offset = args.page.offsets[feature];
        const lows = args.lows[offset..][0..args.page.missingBin(feature)];
        cells[entry - start] = @truncate(offset + search(lows, block.values[entry]));
    }
}

/// Up to `fan` runs of `fan` bins: one vector compare finds the run, and another the bin.
const Table = struct {
    /// No value reaches NaN, which stands for the first of each list and for what is unused.
    runs: [fan]f32,
    bins: [fan][fan]f32 align(64),
    missing: u32,

    inline fn init(lows: []const f32) Table {
        var self: Table = .{ .runs = undefined, .bins = @splat(@splat(std.math.nan(f32))), .missing = @intCast(lows.len) };
        @memcpy(@as(*[fan * fan]f32, @ptrCast(&self.bins))[0..lows.len], lows);
        for (&self.runs, &self.bins) |*start, *bins| {
            start.* = bins[0];
            bins[0] = std.math.nan(f32);
        }
        self.runs[0] = std.math.nan(f32);
        return self;
    }

    /// The same as `search`.
    inline fn binOf(self: *const Table, value: f32) u32 {
        const at = reached(self.runs, value);
        return if (value == value) at * fan + reached(self.bins[at], value) else self.missing;
    }

    inline fn reached(lows: @Vector(fan, f32), value: f32) u32 {
        return @popCount(@as(u16, @bitCast(lows <= @as(@Vector(fan, f32), @splat(value)))));
    }
};

/// The last bin whose lowest value is not above `value`; for NaN, the one after all bins.
inline fn search(lows: []const f32, value: f32) u32 {
    if (value != value) return @intCast(lows.len);
    var bin: usize = 0;
    var len = lows.len;
    while (len > 1) : (len -= len / 2) bin += len / 2 * @intFromBool(lows[bin + len / 2] <= value);
    return @intCast(bin);
}
