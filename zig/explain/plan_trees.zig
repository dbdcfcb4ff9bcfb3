//! Plans a batch of the trees of one output, for `explain`.
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const Planner = @import("planner.zig").Planner;

pub const Args = struct {
    forest: []const u32,
    /// The sum of hessians of each node.
    covers: []const f32,
    output: usize,
    /// The tree to start from.
    first: usize,
    /// Takes the plans, one after another. If it is empty, the call only measures them.
    plans: []u32,
    /// Takes the words of the plans, and the tree that the next batch starts from.
    found: []f64,
};

/// A batch has about this many edges times points, which stay in cache.
const batch_size = 1 << 17;

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const forest: layout.Forest = try .of(args.forest);
    try abi.require(args.covers.len == forest.nodes.len and args.found.len == 2);
    var planner: Planner = try .init(scratch, forest, args.covers);
    var next = args.first;
    var size: usize = 0;
    var words: usize = 0;
    while (next < forest.trees.len and size < batch_size) : (next += 1) {
        const tree = forest.trees[next];
        if (args.output < tree.output or args.output >= tree.output + forest.leaf_size) continue;
        const header = try planner.walk(tree, args.output - tree.output);
        if (args.plans.len > 0) try planner.write(header, args.plans[words..]);
        size += @as(usize, header.edges) * header.points;
        words += header.words();
    }
    args.found[0..2].* = .{ @floatFromInt(words), @floatFromInt(next) };
}
