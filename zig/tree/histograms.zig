//! Adds the gradient pairs of each node's rows to the bins of its histogram.
//!
//! The rows of all nodes, end to end, are dealt evenly to the threads. A thread that starts in the
//! middle of a node fills a spare histogram, which is then added to the node's.
const abi = @import("../abi.zig");
const fill = @import("fill.zig");
const fixed = @import("../fixed.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const Page = @import("../page.zig").Page;
const Range = parallel.Range;
const Sum = fixed.Sum;

/// The rows `order[start..end]` go into histogram number `histogram` of the pool.
pub const Node = extern struct { start: u32, end: u32, histogram: u32 };

pub const Args = struct {
    page: Page,
    pairs: []const fixed.Pair,
    scale: fixed.Scale,
    grid: fixed.Grid,
    order: []const u32,
    nodes: []const Node,
    pool: []Sum,
    /// Whether to empty the histograms first, as the first page does.
    clear: bool,
    threads: usize,
};

const Job = struct { args: *const Args, rows: usize, parts: usize, tiles: usize, spares: []Sum };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const page = args.page;
    try page.check();
    try abi.require(args.pairs.len == page.rows and args.grid.bits <= fixed.Grid.most_bits);
    var rows: usize = 0;
    for (args.nodes) |node| {
        try abi.require(node.start <= node.end and node.end <= args.order.len);
        try abi.require((node.histogram + @as(usize, 1)) * page.binCount() <= args.pool.len);
        rows += node.end - node.start;
    }
    const cells = rows * (page.cells.len / page.cell_bytes / @max(page.rows, 1) + 1);
    const threads = parallel.threadsFor(args.threads, cells);
    const tiles = if (page.isSparse()) 1 else (page.features() + fill.tile_features - 1) / fill.tile_features;
    // Each further part clears and merges a spare histogram, which must not outweigh its rows.
    const worthwhile = @max(1, cells / @max(page.binCount(), 1), args.nodes.len / 2);
    const parts = if (tiles >= 4 * threads) 1 else @max(1, @min(threads, worthwhile, rows));
    const spares = try scratch.alloc(Sum, (parts - 1) * page.binCount());
    const job: Job = .{ .args = args, .rows = rows, .parts = parts, .tiles = tiles, .spares = spares };
    parallel.each(threads, parts * tiles, &job, fillPart);
    if (parts > 1) parallel.ranges(threads, page.binCount(), @max(64, 4096 / parts), &job, mergeSpares);
}

fn fillPart(job: *const Job, task: usize, _: usize) void {
    const args = job.args;
    const page = args.page;
    const part = task % job.parts;
    const share: Range = .part(job.rows, job.parts, part);
    const features: Range = .part(page.features(), job.tiles, task / job.parts);
    const source: fill.Source = .of(page, args.pairs, args.scale, args.grid);
    var start: usize = 0;
    for (args.nodes) |node| {
        const end = start + node.end - node.start;
        defer start = end;
        const begins_here = start >= share.start and (start < share.end or part == job.parts - 1);
        const continues_here = start < share.start and share.start < end;
        if (!begins_here and !continues_here) continue;

        const all = if (begins_here) args.pool[node.histogram * page.binCount() ..] else job.spares[(part - 1) * page.binCount() ..];
        const histogram = all[0..page.binCount()];
        if (args.clear or continues_here) {
            simd.clear(@ptrCast(histogram[page.offsets[features.start]..page.offsets[features.end]]));
        }
        const rows = args.order[node.start..][@max(start, share.start) - start .. @min(end, share.end) - start];
        fill.ofPage(&source, rows, features, histogram);
    }
}

fn mergeSpares(job: *const Job, bins: Range, _: usize) void {
    const size = job.args.page.binCount();
    var part: usize = 1;
    var start: usize = 0;
    for (job.args.nodes) |node| {
        const end = start + node.end - node.start;
        defer start = end;
        while (part < job.parts) : (part += 1) {
            const first = Range.part(job.rows, job.parts, part).start;
            if (first >= end) break;
            if (first == start) continue;
            const into = job.args.pool[node.histogram * size ..][bins.start..bins.end];
            fixed.combine(.add, into, job.spares[(part - 1) * size ..][bins.start..bins.end]);
        }
    }
}
