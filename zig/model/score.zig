//! Sends the rows of a block down every tree. All paths add the trees in order, so they give the
//! same bits.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const layout = @import("forest.zig");
const padded = @import("padded.zig");
const sliced = @import("sliced.zig");
const tiles = @import("tile.zig");
const Block = @import("../block.zig").Block;
const Slices = @import("slices.zig").Slices;
const tile_rows = tiles.tile_rows;

pub const Args = struct {
    forest: []const u32,
    /// With these tables, the call takes the sliced path if the CPU allows. It may be empty.
    slices: []const u32,
    block: Block,
    absent: f32,
    output: layout.Output,
    /// Row-major.
    out: []f32,
    threads: usize,
};

/// Below this depth, it pays to drop the rows that have reached their leaf.
const shallow = 8;
/// The vector path costs the same for any part of a tile.
const least_vector_rows = 4;

const Work = struct { tile: tiles.Tile, ranks: [][2]padded.Ranks, sums: [][tile_rows]f32 };
const Job = struct {
    args: *const Args,
    forest: layout.Forest,
    prepared: padded.Prepared,
    loader: tiles.Loader,
    works: []Work,
    columns: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const forest: layout.Forest = try .of(args.forest);
    const rows = args.block.rows;
    if (rows == 0) return;
    const columns = args.out.len / rows;
    try abi.require(args.out.len == rows * columns);
    try forest.check(args.output, columns);
    const loader: tiles.Loader = try .init(scratch, args.block, forest.features, args.absent);
    if (args.slices.len > 0) {
        const tables: Slices = try .of(args.slices);
        if (sliced.supports(tables)) return runSliced(args, scratch, forest, tables, loader);
    }
    const works = try scratch.alloc(Work, parallel.threadsFor(args.threads, (rows - 1) * forest.trees.len));
    for (works) |*work| work.* = .{
        .tile = try scratch.alignedAlloc([tile_rows]f32, .@"64", loader.width()),
        .ranks = try scratch.alloc([2]padded.Ranks, forest.lanes.len),
        .sums = try scratch.alignedAlloc([tile_rows]f32, .@"64", if (args.output == .margin) columns else 0),
    };
    const prepared = if (args.output == .margin and rows >= least_vector_rows) try padded.prepare(scratch, forest) else undefined;
    const job: Job = .{ .args = args, .forest = forest, .prepared = prepared, .loader = loader, .works = works, .columns = columns };
    parallel.ranges(works.len, rows, 4 * tile_rows, &job, scoreRange);
}

const SlicedJob = struct { args: *const Args, loader: tiles.Loader, scorers: []sliced.Scorer, columns: usize };

fn runSliced(args: *const Args, scratch: abi.Scratch, forest: layout.Forest, tables: Slices, loader: tiles.Loader) abi.Error!void {
    const rows = args.block.rows;
    const columns = args.out.len / rows;
    const tasks = (rows + sliced.rows - 1) / sliced.rows;
    const scorers = try scratch.alloc(sliced.Scorer, parallel.threadsFor(@min(args.threads, tasks), rows * forest.trees.len));
    for (scorers) |*scorer| scorer.* = try .init(scratch, forest, tables, loader, if (args.output == .margin) columns else 0);
    const job: SlicedJob = .{ .args = args, .loader = loader, .scorers = scorers, .columns = columns };
    parallel.ranges(scorers.len, rows, sliced.rows, &job, scoreSliced);
}

fn scoreSliced(job: *const SlicedJob, range: parallel.Range, thread: usize) void {
    const out = job.args.out[range.start * job.columns .. range.end * job.columns];
    job.scorers[thread].score(job.loader, range.start, range.len(), job.args.output, out);
}

fn scoreRange(job: *const Job, range: parallel.Range, thread: usize) void {
    const work = job.works[thread];
    var first = range.start;
    while (first < range.end) : (first += tile_rows) {
        const count: usize = @min(tile_rows, range.end - first);
        const out = job.args.out[first * job.columns ..][0 .. count * job.columns];
        job.loader.load(work.tile, first, count);
        const missing = job.loader.hasMissing(work.tile);
        if (job.args.output == .margin) {
            addMargins(job, work, missing, count, out);
        } else for (job.forest.trees, 0..) |tree, index| {
            var leaves: [tile_rows]u32 = @splat(tree.root);
            findLeaves(job.forest, tree, work.tile, missing, leaves[0..count], 0);
            for (leaves[0..count], 0..) |leaf, row| out[row * job.columns + index] = @floatFromInt(job.forest.leaf_ids[leaf]);
        }
    }
}

fn addMargins(job: *const Job, work: Work, missing: bool, count: usize, out: []f32) void {
    const forest, const prepared, const sums = .{ job.forest, job.prepared, work.sums };
    tiles.readSums(tile_rows, sums, count, out);
    const vectors = count >= least_vector_rows;
    if (vectors) padded.rank(forest, work.tile, work.ranks);
    for (forest.trees) |tree| {
        if (vectors and tree.padded != layout.Tree.unpadded and tree.depth <= padded.max_depth) {
            padded.add(&forest, &prepared, tree, work.ranks, &sums[tree.output]);
            continue;
        }
        var leaves: [tile_rows]u32 = @splat(tree.root);
        const entered = vectors and tree.padded != layout.Tree.unpadded and tree.depth > layout.Tree.deepest;
        if (entered) padded.enter(&forest, tree, work.ranks, &leaves);
        findLeaves(forest, tree, work.tile, missing, leaves[0..count], if (entered) layout.Tree.top_levels else 0);
        for (sums[tree.output..][0..forest.leaf_size], 0..) |*sum, target| {
            for (sum[0..count], leaves[0..count]) |*value, leaf| value.* += forest.leaf_values[leaf * forest.leaf_size + target];
        }
    }
    tiles.writeSums(tile_rows, sums, count, out);
}

/// Replaces the nodes in `at`, which are `level` steps from the root, by the leaves below them.
fn findLeaves(forest: layout.Forest, tree: layout.Tree, tile: tiles.Tile, missing: bool, at: []u32, level: u32) void {
    switch (layout.Case.of(tree.categorical != 0, missing)) {
        inline else => |case| @call(.never_inline, descend, .{ case, forest, tree, tile, at, level }),
    }
}

/// All rows take one step at a time. Their loads are independent, so their latencies overlap.
fn descend(comptime case: layout.Case, forest: layout.Forest, tree: layout.Tree, tile: tiles.Tile, at: []u32, level: u32) void {
    for (level..@min(tree.depth, shallow)) |_| for (at, 0..) |*index, row| {
        const node = forest.nodes[index.*];
        index.* = forest.child(node, tile[node.input][row], case);
    };
    var moving: [tile_rows]u8 = std.simd.iota(u8, tile_rows);
    var count = if (tree.depth > shallow) at.len else 0;
    for (shallow..@max(tree.depth, shallow)) |_| {
        if (count == 0) break;
        const rows = moving[0..count];
        count = 0;
        for (rows) |row| {
            const node = forest.nodes[at[row]];
            const next = forest.child(node, tile[node.input][row], case);
            moving[count] = row;
            count += @intFromBool(next != at[row]);
            at[row] = next;
        }
    }
    for (at) |*index| index.* = forest.leafAt(index.*);
}
