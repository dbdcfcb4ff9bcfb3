//! Replaces the values of a block by their bins, and writes them into a page.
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

const tile_rows = 256;
/// Bins that one vector compare tells apart.
const run_bins = 8;
/// Up to here, comparing with the start of every run beats a binary search.
const most_runs = 128;
/// Values that are compared at once.
const lanes = 32;
const Bins = @Vector(lanes, i32);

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
        var room: [tile_rows]f32 = undefined;
        const values = block.columnPart(feature, rows.start, room[0..rows.len()]);
        var bins: [tile_rows]Cell = undefined;
        const whole = if (lows.len <= most_runs * run_bins) values.len / lanes * lanes else 0;
        searchMany(Cell, lows, values[0..whole], &bins);
        for (bins[whole..values.len], values[whole..]) |*bin, value| bin.* = @truncate(search(lows, value));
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

/// The same as `search`, for a multiple of `lanes` values. The first loop finds the run of bins of
/// many values at once, and the second compares each value with a whole run.
fn searchMany(comptime Cell: type, lows: []const f32, values: []const f32, bins: *[tile_rows]Cell) void {
    const step: usize = if (lows.len <= 4 * run_bins) 1 else run_bins;
    var found: [tile_rows]i32 = undefined;
    var first: usize = 0;
    while (first < values.len) : (first += lanes) {
        const some: @Vector(lanes, f32) = values[first..][0..lanes].*;
        var runs: Bins = @splat(0);
        var bin = step;
        while (bin < lows.len) : (bin += step) {
            runs -= @select(i32, some >= @as(@TypeOf(some), @splat(lows[bin])), @as(Bins, @splat(-1)), @as(Bins, @splat(0)));
        }
        // The last run overlaps the one before it, so that it is whole.
        if (step > 1) runs = @min(runs * @as(Bins, @splat(run_bins)), @as(Bins, @splat(@intCast(lows.len - 1 - run_bins))));
        found[first..][0..lanes].* = runs;
    }
    if (step > 1) for (found[0..values.len], values) |*bin, value| {
        const next: @Vector(run_bins, f32) = lows[@intCast(bin.* + 1)..][0..run_bins].*;
        bin.* += @popCount(@as(u8, @bitCast(next <= @as(@TypeOf(next), @splat(value)))));
    };
    first = 0;
    while (first < values.len) : (first += lanes) {
        const some: @Vector(lanes, f32) = values[first..][0..lanes].*;
        const all = @select(i32, some == some, @as(Bins, found[first..][0..lanes].*), @as(Bins, @splat(@intCast(lows.len))));
        bins[first..][0..lanes].* = @as(@Vector(lanes, Cell), @truncate(@as(@Vector(lanes, u32), @bitCast(all))));
    }
}

/// The last bin whose lowest value is not above `value`; for NaN, the one after all bins.
inline fn search(lows: []const f32, value: f32) u32 {
    if (value != value) return @intCast(lows.len);
    var bin: usize = 0;
    var len = lows.len;
    while (len > 1) : (len -= len / 2) bin += len / 2 * @intFromBool(lows[bin + len / 2] <= value);
    return @intCast(bin);
}
