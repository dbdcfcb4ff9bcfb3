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
const abreast = 10;
/// Below this depth, it pays to ask whether all have reached their leaf: few paths are the longest.
const shallow = 12;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const forest: layout.Forest = try .of(args.forest);
    try abi.require(args.inputs.len == forest.features.len);
    try forest.check(args.output, args.out.len);
    var missing: u32 = 0;
    for (args.inputs) |value| missing |= @intFromBool(value != value);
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
        const ends = switch (layout.Case.of(categorical != 0, missing != 0)) {
            inline else => |case| descend(case, forest, args.inputs, at, depth),
        };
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

inline fn descend(comptime case: layout.Case, forest: layout.Forest, inputs: []const f32, roots: [abreast]u32, depth: u32) [abreast]u32 {
    var at = roots;
    for (0..@min(depth, shallow)) |_| _ = step(case, forest, inputs, &at);
    if (depth > shallow) while (step(case, forest, inputs, &at)) {};
    return at;
}

/// Returns whether any tree has moved on.
inline fn step(comptime case: layout.Case, forest: layout.Forest, inputs: []const f32, at: *[abreast]u32) bool {
    var moved: u32 = 0;
    inline for (at) |*index| {
        const node = forest.nodes[index.*];
        const next = forest.child(node, inputs[node.input], case);
        moved |= next ^ index.*;
        index.* = next;
    }
    return moved != 0;
}
