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
    /// The lowest value of each bin, by histogram slot. The first bin also takes what is lower.
    lows: []const f32,
    threads: usize,
};

/// Searches that advance together, so that their loads overlap.
const group = 16;
const tile_rows = 256;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const block = args.block;
    const page = args.page;
    try block.check();
    try page.check();
    try abi.require(block.columns == page.features() and args.lows.len == page.slots());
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
        const column = args.page.column(Cell, feature);
        var first = rows.start;
        while (first < rows.end) : (first += group) {
            var values: [group]f32 = undefined;
            for (&values, first..) |*value, row| value.* = block.at(@min(row, rows.end - 1), feature);
            const bins = search(group, lows, values);
            for (first..@min(first + group, rows.end)) |row| {
                cells[row * block.columns + feature] = @truncate(bins[row - first]);
                column.cells[(args.first_row + row) * column.stride] = @truncate(bins[row - first]);
            }
        }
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
        cells[entry - start] = @truncate(offset + search(1, lows, .{block.values[entry]})[0]);
    }
}

/// The last bin whose lowest value is not above each of `values`; for NaN, the one after all bins.
inline fn search(comptime count: usize, lows: []const f32, values: [count]f32) [count]u32 {
    var bins: [count]u32 = @splat(0);
    var len: u32 = @intCast(lows.len);
    while (len > 1) {
        const half = len / 2;
        var probes: [count]f32 = undefined;
        inline for (&probes, bins) |*probe, bin| probe.* = lows[bin + half];
        const Bins = @Vector(count, u32);
        const reached = @as(@Vector(count, f32), probes) <= @as(@Vector(count, f32), values);
        bins = @as(Bins, bins) + @select(u32, reached, @as(Bins, @splat(half)), @as(Bins, @splat(0)));
        len -= half;
    }
    for (&bins, values) |*bin, value| bin.* = if (value == value) bin.* else @intCast(lows.len);
    return bins;
}
