//! Grows a whole tree of one target on one page, and adds it to the margins.
//!
//! It is the tree that core/tree/grow.ts grows step by step. With all rows at hand, threads can take
//! whole subtrees, and nothing waits for JavaScript.
const std = @import("std");
const abi = @import("../abi.zig");
const add_values = @import("add_values.zig");
const chooser = @import("../tree/chooser.zig");
const columns = @import("columns.zig");
const fixed = @import("../fixed.zig");
const gain = @import("../tree/gain.zig");
const parallel = @import("../parallel.zig");
const policy = @import("policy.zig");
const search_nodes = @import("../tree/search_nodes.zig");
const trees = @import("tree.zig");
const Page = @import("../page.zig").Page;
const Team = @import("team.zig").Team;
const Worker = @import("worker.zig").Worker;

/// A node of the finished tree. Its right child follows the left.
const Record = extern struct {
    /// 0 for a leaf.
    left: f64,
    feature: f64 = 0,
    /// Bins below this go left.
    bin: f64 = 0,
    default_left: f64 = 0,
    gain: f64 = 0,
    hessian: f64,
    /// For a leaf, what it adds to the margins.
    weight: f64,
};

pub const Args = struct {
    page: Page,
    /// Those that the tree may use, in the order of their bins.
    features: []const chooser.Feature,
    /// Their cells, or empty to read those of the page.
    bundles: []const u8,
    pairs: []const fixed.Pair,
    grid: fixed.Grid,
    rule: gain.Rule,
    policy: policy.Policy,
    limits: trees.Limits,
    category_limits: chooser.CategoryLimits,
    eta: f32,
    /// Twice as long as the page has rows. The first half is 0, 1, 2 and so on, before and after.
    order: []u32,
    /// Working memory for histograms. More is allocated if it runs out.
    pool: []fixed.Sum,
    into: add_values.Margins,
    /// Room for the largest tree within the limits.
    nodes: []Record,
    /// For each of `nodes`, an equal number of words for the bit set of the categories that go right.
    categories: []u32,
    /// How many nodes the tree has.
    count: []u32,
    threads: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const page = args.page;
    try check(args);
    const words = args.categories.len / args.nodes.len;
    const by_id = try scratch.alloc(*const chooser.Feature, page.features());
    var most_bins: usize = 0;
    for (args.features) |*feature| {
        try abi.require(feature.categorical == 0 or search_nodes.words(feature.bins) <= words);
        by_id[feature.id] = feature;
        most_bins = @max(most_bins, feature.bins);
    }
    // Under a limit on leaves, each leaf may have been split on a guess.
    const capacity = if (args.limits.max_leaves > 0) 2 * args.nodes.len + 1 else args.nodes.len;
    var tree: trees.Tree = .{
        .page = page,
        .order = args.order,
        .rule = args.rule,
        .limits = args.limits,
        .features = by_id,
        .nodes = try scratch.alloc(trees.Node, capacity),
        .categories = try scratch.alloc(u32, capacity * words),
        .words = words,
    };
    const cells: columns.Columns = try .init(scratch, .of(page, args.pairs, args.rule.scale, args.grid), args.features, args.bundles);

    const workers = try scratch.alloc(Worker, parallel.threadsFor(args.threads, page.rows * cells.width / 2 + cells.bins));
    const one_node: search_nodes.Nodes = .{ .rule = args.rule, .targets = 1, .totals = &.{}, .bounds = &.{}, .directions = &.{}, .masks = &.{}, .mask_of = &.{} };
    for (workers) |*worker| worker.* = .{
        .tree = &tree,
        .columns = &cells,
        .chooser = .{ .search = try .init(scratch, one_node, most_bins), .limits = args.category_limits },
        .joint = try scratch.alloc(fixed.Sum, cells.joint_sums),
    };
    defer for (workers) |worker| worker.arena.deinit();
    var team: Team = .{
        .tree = &tree,
        .columns = &cells,
        .features = args.features,
        .workers = workers,
        .pool = .{ .scratch = scratch, .untouched = args.pool, .bins = cells.bins },
    };
    defer team.arena.deinit();

    const nodes = try policy.grow(&team, args.policy, scratch);
    try abi.require(nodes.len <= args.nodes.len);
    try add_values.add(&tree, nodes, args.eta, args.into, workers.len, scratch);
    args.count[0] = @intCast(nodes.len);
    for (nodes, 0..) |node, number| describe(args, &tree, node, number);
}

fn check(args: *const Args) abi.Error!void {
    const rows = args.page.rows;
    try columns.check(args.page, args.features, args.bundles);
    try abi.require(rows > 0 and args.pairs.len == rows and args.order.len == 2 * rows);
    try abi.require(args.grid.bits <= fixed.Grid.most_bits and args.count.len == 1 and args.nodes.len > 0);
    try abi.require(args.into.first_output < args.into.outputs and args.into.margins.len == rows * args.into.outputs);
}

fn describe(args: *const Args, tree: *const trees.Tree, node: *trees.Node, number: usize) void {
    if (node.left_number == 0) {
        args.nodes[number] = .{ .left = 0, .hessian = node.hessian, .weight = add_values.valueOf(node, args.eta) };
        return;
    }
    const split = tree.splitOf(node);
    args.nodes[number] = .{
        .left = node.left_number,
        .feature = split.feature,
        .bin = split.bin,
        .default_left = split.default_left,
        .gain = node.gained(),
        .hessian = node.hessian,
        .weight = node.weight,
    };
    if (split.words > 0) @memcpy(args.categories[number * tree.words ..][0..tree.words], tree.choiceOf(node).categories);
}
