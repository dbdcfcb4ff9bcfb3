//! Sends the rows of a block down every tree.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const layout = @import("forest.zig");
const Block = @import("../block.zig").Block;
const tile_rows = layout.tile_rows;

pub const Args = struct {
    forest: layout.Forest,
    block: Block,
    absent: f32,
    /// `margin` adds leaf values to `out`, tree by tree. `leaf` writes a node number for each tree.
    output: enum { margin, leaf },
    /// Row-major.
    out: []f32,
    threads: usize,
};

/// Below this depth, it pays to drop the rows that have reached their leaf.
const shallow = 8;

const Job = struct { args: *const Args, loader: layout.Loader, tiles: layout.Tile, columns: usize };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const forest = args.forest;
    const rows = args.block.rows;
    if (rows == 0) return;
    const columns = args.out.len / rows;
    try abi.require(args.out.len == rows * columns);
    const leaves = (forest.nodes.len + forest.trees.len) / 2;
    try abi.require(forest.leaf_ids.len == leaves and forest.leaf_values.len == leaves * forest.leaf_size);
    switch (args.output) {
        .margin => for (forest.trees) |tree| try abi.require(tree.output + forest.leaf_size <= columns),
        .leaf => try abi.require(columns == forest.trees.len),
    }
    const loader: layout.Loader = try .init(scratch, args.block, forest.features, args.absent);
    const threads = parallel.threadsFor(args.threads, rows * forest.trees.len * 4);
    const tiles = try scratch.alloc([tile_rows]f32, threads * loader.width());
    const job: Job = .{ .args = args, .loader = loader, .tiles = tiles, .columns = columns };
    parallel.ranges(threads, rows, 4 * tile_rows, &job, scoreRange);
}

fn scoreRange(job: *const Job, range: parallel.Range, thread: usize) void {
    const forest = job.args.forest;
    const columns = job.columns;
    const tile = job.tiles[thread * job.loader.width() ..][0..job.loader.width()];
    var first = range.start;
    while (first < range.end) : (first += tile_rows) {
        const count: usize = @min(tile_rows, range.end - first);
        const out = job.args.out[first * columns ..][0 .. count * columns];
        job.loader.load(tile, first, count);
        for (forest.trees, 0..) |tree, index| {
            var leaves: [tile_rows]u32 = undefined;
            switch (tree.categorical != 0) {
                inline else => |categories| descend(categories, forest, tree, tile, leaves[0..count]),
            }
            if (job.args.output == .leaf) {
                for (leaves[0..count], 0..) |leaf, row| out[row * columns + index] = @floatFromInt(forest.leaf_ids[leaf]);
            } else for (0..forest.leaf_size) |target| for (leaves[0..count], 0..) |leaf, row| {
                out[row * columns + tree.output + target] += forest.leaf_values[leaf * forest.leaf_size + target];
            };
        }
    }
}

/// All rows take one step at a time. Their loads are independent, so their latencies overlap.
fn descend(comptime categories: bool, forest: layout.Forest, tree: layout.Tree, tile: layout.Tile, at: []u32) void {
    @memset(at, tree.root);
    for (0..@min(tree.depth, shallow)) |_| for (at, 0..) |*index, row| {
        const node = forest.nodes[index.*];
        index.* = forest.child(node, tile[node.input][row], categories);
    };
    var moving: [tile_rows]u8 = std.simd.iota(u8, tile_rows);
    var count = if (tree.depth > shallow) at.len else 0;
    while (count > 0) {
        const rows = moving[0..count];
        count = 0;
        for (rows) |row| {
            const node = forest.nodes[at[row]];
            const next = forest.child(node, tile[node.input][row], categories);
            moving[count] = row;
            count += @intFromBool(next != at[row]);
            at[row] = next;
        }
    }
    for (at) |*index| index.* = forest.nodes[index.*].flags >> layout.Node.flag_bits;
}
