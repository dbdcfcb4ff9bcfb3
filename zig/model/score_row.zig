//! Sends one row down every tree, on the caller's thread and without allocating.
const abi = @import("../abi.zig");
const layout = @import("forest.zig");

pub const Args = struct {
    forest: []const u32,
    /// The value of each of the forest's features.
    inputs: []const f32,
    output: layout.Output,
    out: []f32,
};

/// Trees that take their steps in turn. Each step waits for two loads, and these then overlap.
const abreast = 8;
/// Below this depth, it pays to ask whether all have reached their leaf: few paths are the longest.
const shallow = 12;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const forest: layout.Forest = try .of(args.forest);
    try abi.require(args.inputs.len == forest.features.len);
    try forest.check(args.output, args.out.len);
    var first: usize = 0;
    while (first < forest.trees.len) : (first += abreast) {
        const trees = forest.trees[first..@min(first + abreast, forest.trees.len)];
        var at: [abreast]u32 = undefined;
        var depth: u32 = 0;
        var categorical: u32 = 0;
        inline for (&at, 0..) |*node, i| {
            const tree = trees[@min(i, trees.len - 1)];
            node.* = tree.root;
            depth = @max(depth, tree.depth);
            categorical |= tree.categorical;
        }
        const ends = if (categorical != 0) descend(true, forest, args.inputs, at, depth) else descend(false, forest, args.inputs, at, depth);
        for (trees, ends[0..trees.len], first..) |tree, node, index| {
            const leaf = forest.leafAt(node);
            if (args.output == .leaf) {
                args.out[index] = @floatFromInt(forest.leaf_ids[leaf]);
            } else if (forest.leaf_size == 1) {
                args.out[tree.output] += forest.leaf_values[leaf];
            } else for (args.out[tree.output..][0..forest.leaf_size], 0..) |*sum, target| {
                sum.* += forest.leaf_values[leaf * forest.leaf_size + target];
            }
        }
    }
}

inline fn descend(comptime categories: bool, forest: layout.Forest, inputs: []const f32, roots: [abreast]u32, depth: u32) [abreast]u32 {
    var at = roots;
    for (0..@min(depth, shallow)) |_| _ = step(categories, forest, inputs, &at);
    if (depth > shallow) while (step(categories, forest, inputs, &at)) {};
    return at;
}

/// Returns whether any tree has moved on.
inline fn step(comptime categories: bool, forest: layout.Forest, inputs: []const f32, at: *[abreast]u32) bool {
    var moved: u32 = 0;
    inline for (at) |*index| {
        const node = forest.nodes[index.*];
        const next = forest.child(node, inputs[node.input], categories);
        moved |= next ^ index.*;
        index.* = next;
    }
    return moved != 0;
}
