//! Adds the gradient pairs of each node's rows to the bins of its histogram.
//!
//! The rows of all nodes, end to end, are dealt evenly to the threads. A thread that starts in the
//! middle of a node fills a spare histogram, which is then added to the node's.
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const parallel = @import("../parallel.zig");
const Page = @import("../page.zig").Page;
const Range = parallel.Range;
const Sum = fixed.Sum;

/// The rows `order[start..end]` go into histogram number `histogram` of the pool.
pub const Node = extern struct { start: u32, end: u32, histogram: u32 };

pub const Args = struct {
    page: Page,
    pairs: []const fixed.Pair,
    scale: fixed.Scale,
    order: []const u32,
    nodes: []const Node,
    pool: []Sum,
    /// Whether to empty the histograms first, as the first page does.
    clear: bool,
    threads: usize,
};

/// Features filled in one pass over the rows: a cache line of cells, and bins that fit in L2.
const tile_features = 64;
const prefetch_rows = 16;

const Job = struct { args: *const Args, rows: usize, parts: usize, tiles: usize, spares: []Sum };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const page = args.page;
    try page.check();
    try abi.require(args.pairs.len == page.rows);
    var rows: usize = 0;
    for (args.nodes) |node| {
        try abi.require(node.start <= node.end and node.end <= args.order.len);
        try abi.require((node.histogram + @as(usize, 1)) * page.slots() <= args.pool.len);
        rows += node.end - node.start;
    }
    const cells = rows * (page.cells.len / page.cell_bytes / @max(page.rows, 1) + 1);
    const threads = parallel.threadsFor(args.threads, cells);
    const tiles = if (page.isSparse()) 1 else (page.features() + tile_features - 1) / tile_features;
    // Each further part clears and merges a spare histogram, which must not outweigh its rows.
    const worthwhile = @max(1, cells / @max(page.slots(), 1), args.nodes.len / 2);
    const parts = if (tiles >= 4 * threads) 1 else @max(1, @min(threads, worthwhile, rows));
    const spares = try scratch.alloc(Sum, (parts - 1) * page.slots());
    const job: Job = .{ .args = args, .rows = rows, .parts = parts, .tiles = tiles, .spares = spares };
    parallel.each(threads, parts * tiles, &job, fillPart);
    if (parts > 1) parallel.ranges(threads, page.slots(), 4096, &job, mergeSpares);
}

fn fillPart(job: *const Job, task: usize, _: usize) void {
    const args = job.args;
    const page = args.page;
    const part = task % job.parts;
    const share: Range = .part(job.rows, job.parts, part);
    const features: Range = .part(page.features(), job.tiles, task / job.parts);
    var start: usize = 0;
    for (args.nodes) |node| {
        const end = start + node.end - node.start;
        defer start = end;
        const begins_here = start >= share.start and (start < share.end or part == job.parts - 1);
        const continues_here = start < share.start and share.start < end;
        if (!begins_here and !continues_here) continue;

        const all = if (begins_here) args.pool[node.histogram * page.slots() ..] else job.spares[(part - 1) * page.slots() ..];
        const histogram = all[0..page.slots()];
        if (args.clear or continues_here) {
            @memset(@as([]i64, @ptrCast(histogram[page.offsets[features.start]..page.offsets[features.end]])), 0);
        }
        const rows = args.order[node.start..][@max(start, share.start) - start .. @min(end, share.end) - start];
        if (page.isSparse()) {
            page.dispatch(fillSparse, .{ args, rows, histogram });
        } else page.dispatch(fillDense, .{ args, rows, features, histogram });
    }
}

fn fillDense(comptime Cell: type, args: *const Args, rows: []const u32, features: Range, histogram: []Sum) void {
    const stride = args.page.features();
    const cells = args.page.typed(Cell);
    const pairs = args.pairs;
    const scale = args.scale;
    const count = features.len();
    var all_bins: [tile_features][]Sum = undefined;
    for (all_bins[0..count], args.page.offsets[features.start..features.end]) |*bins, offset| bins.* = histogram[offset..];

    for (rows, 0..) |row, i| {
        const ahead = rows[@min(i + prefetch_rows, rows.len - 1)];
        @prefetch(&cells[ahead * stride + features.start], .{});
        @prefetch(&cells[ahead * stride + features.end - 1], .{});
        @prefetch(&pairs[ahead], .{});

        if (fixed.isZero(pairs[row])) continue;
        const pair = scale.convert(pairs[row]);
        const bins = cells[row * stride + features.start ..][0..count];
        var f: usize = 0;
        while (f + 4 <= count) : (f += 4) {
            inline for (0..4) |k| fixed.add(&all_bins[f + k][bins[f + k]], pair);
        }
        inline for (0..3) |k| if (f + k < count) fixed.add(&all_bins[f + k][bins[f + k]], pair);
    }
}

fn fillSparse(comptime Cell: type, args: *const Args, rows: []const u32, histogram: []Sum) void {
    const cells = args.page.typed(Cell);
    const starts = args.page.row_starts;
    const scale = args.scale;
    for (rows, 0..) |row, i| {
        const ahead = rows[@min(i + prefetch_rows / 2, rows.len - 1)];
        @prefetch(&starts[rows[@min(i + prefetch_rows, rows.len - 1)]], .{});
        @prefetch(cells.ptr + starts[ahead], .{});
        @prefetch(&args.pairs[ahead], .{});

        if (fixed.isZero(args.pairs[row])) continue;
        const pair = scale.convert(args.pairs[row]);
        for (cells[starts[row]..starts[row + 1]]) |slot| fixed.add(&histogram[slot], pair);
    }
}

fn mergeSpares(job: *const Job, slots: Range, _: usize) void {
    const size = job.args.page.slots();
    var part: usize = 1;
    var start: usize = 0;
    for (job.args.nodes) |node| {
        const end = start + node.end - node.start;
        defer start = end;
        while (part < job.parts) : (part += 1) {
            const first = Range.part(job.rows, job.parts, part).start;
            if (first >= end) break;
            if (first == start) continue;
            const into = job.args.pool[node.histogram * size ..][slots.start..slots.end];
            for (into, job.spares[(part - 1) * size ..][slots.start..slots.end]) |*sum, term| fixed.add(sum, term);
        }
    }
}
