//! A tree while it grows. Threads may split different nodes at the same time.
const std = @import("std");
const abi = @import("../abi.zig");
const chooser = @import("../tree/chooser.zig");
const fixed = @import("../fixed.zig");
const gain = @import("../tree/gain.zig");
const route = @import("../tree/route.zig");
const search_nodes = @import("../tree/search_nodes.zig");
const Page = @import("../page.zig").Page;
const Sum = fixed.Sum;

/// XGBoost's least gain. Below it, a gain is rounding noise.
const least_gain = 1e-6;

/// 0 is no limit.
pub const Limits = struct { max_depth: usize, max_leaves: usize, gamma: f64 };

pub const Node = struct {
    /// Its rows in the order, once its parent has moved them.
    start: u32 align(std.atomic.cache_line) = 0,
    end: u32 = 0,
    depth: u32,
    sum: [1]Sum,
    weight: f64,
    score: f64,
    hessian: f64,
    /// False where its depth or its hessian rules out any split.
    searched: bool,
    split: search_nodes.Split = .none,
    left_sum: [1]Sum = undefined,
    /// Kept while it waits to be split.
    histogram: []Sum = &.{},
    children: ?*[2]Node = null,
    /// Of its left child in the finished tree. It is 0 for a leaf, whose `children` were a guess.
    left_number: u32 = 0,

    pub fn rows(self: *const Node) usize {
        return self.end - self.start;
    }

    pub fn gained(self: *const Node) f64 {
        return self.split.score - self.score;
    }

    /// Only then do its rows move to its children.
    pub fn hasSearchedChild(self: *const Node) bool {
        return self.children.?[0].searched or self.children.?[1].searched;
    }
};

pub const Tree = struct {
    page: Page,
    /// Two halves. The children of a node lie where it does, but in the other half.
    order: []u32,
    rule: gain.Rule,
    limits: Limits,
    /// By feature of the page. Those that the tree may not use are undefined.
    features: []*const chooser.Feature,
    nodes: []Node,
    /// For each node, `words` for the bit set of the categories that go right.
    categories: []u32,
    words: usize,
    count: std.atomic.Value(usize) align(std.atomic.cache_line) = .init(1),

    pub fn newNode(self: *const Tree, sum: Sum, depth: u32) Node {
        const leaf = self.rule.leaf(.all(sum), null);
        // The margin allows for the rounding of the children's hessians.
        const heavy = leaf.hessian[0] * (1 + 1e-9) >= 2 * self.rule.min_child_weight;
        return .{
            .depth = depth,
            .sum = .{sum},
            .weight = leaf.weight[0],
            .score = leaf.score[0],
            .hessian = leaf.hessian[0],
            .searched = heavy and (self.limits.max_depth == 0 or depth < self.limits.max_depth),
        };
    }

    pub fn gainsEnough(self: *const Tree, node: *const Node) bool {
        return node.gained() > least_gain and node.gained() >= self.limits.gamma;
    }

    pub fn addChildren(self: *Tree, node: *Node) abi.Error!void {
        const first = self.count.fetchAdd(2, .monotonic);
        try abi.require(first + 2 <= self.nodes.len);
        const left: fixed.Wide = node.left_sum[0];
        node.children = self.nodes[first..][0..2];
        node.children.?.* = .{ self.newNode(left, node.depth + 1), self.newNode(node.sum[0] -% left, node.depth + 1) };
    }

    /// Records that the node's rows have moved, and gives its children, the one with fewer rows first.
    pub fn placeChildren(self: *const Tree, node: *const Node, lefts: u32) [2]*Node {
        const left, const right = .{ &node.children.?[0], &node.children.?[1] };
        const half: u32 = @intCast(self.page.rows);
        left.start = if (node.depth % 2 == 0) node.start + half else node.start - half;
        left.end = left.start + lefts;
        right.start = left.end;
        right.end = left.start + (node.end - node.start);
        return if (left.rows() <= right.rows()) .{ left, right } else .{ right, left };
    }

    pub fn rowsOf(self: *const Tree, node: *const Node) []const u32 {
        return self.order[node.start..node.end];
    }

    pub fn choiceOf(self: *const Tree, node: *Node) chooser.Choice {
        return .{ .split = &node.split, .left_sums = &node.left_sum, .categories = self.categories[self.firstWord(node)..][0..self.words] };
    }

    pub fn splitOf(self: *const Tree, node: *const Node) route.Split {
        const feature = self.features[@intFromFloat(node.split.feature)];
        const bin: u32 = @intFromFloat(node.split.threshold);
        // Where absent means zero, the default is the way of zero, so any reader of the model agrees.
        const as_zero = feature.categorical == 0 and feature.zero_bin != chooser.Feature.no_bin;
        return .{
            .start = node.start,
            .end = node.end,
            .feature = feature.id,
            .bin = bin,
            .default_left = @intFromBool(if (as_zero) feature.zero_bin < bin else node.split.default_left != 0),
            .first_word = @intCast(self.firstWord(node)),
            .words = if (feature.categorical != 0) @intCast(search_nodes.words(feature.bins)) else 0,
        };
    }

    fn firstWord(self: *const Tree, node: *const Node) usize {
        return (node - self.nodes.ptr) * self.words;
    }
};
