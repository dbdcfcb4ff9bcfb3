//! Trees laid out for scoring. core/score/lay_out.ts writes the layout, and layout_check.ts checks
//! one from outside: the kernels trust its indices.
const std = @import("std");
const abi = @import("../abi.zig");
const scalar = @import("../simd.zig").scalar;
const sections = @import("sections.zig");

/// `margin` adds leaf values to the result, tree by tree. `leaf` writes a node number for each tree.
pub const Output = enum { margin, leaf };

/// The right child follows the left one. A leaf is its own left child and never goes right.
pub const Node = extern struct {
    /// Index into `Forest.features`.
    input: u32,
    /// The float32 from which values go right; or where the category set starts in `sets`.
    condition: u32,
    left: u32,
    flags: u32,

    pub const default_right = 1;
    pub const categorical = 2;
    /// In a leaf, the flags above these give its index in the leaf arrays.
    pub const flag_bits = 2;
};

/// What a descent must allow for: only present numbers, missing ones too, or categories as well.
pub const Case = enum {
    present,
    missing,
    categories,

    pub inline fn of(categorical: bool, incomplete: bool) Case {
        return if (categorical) .categories else if (incomplete) .missing else .present;
    }
};

pub const Tree = extern struct {
    root: u32,
    depth: u32,
    /// The first output that it adds to.
    output: u32,
    categorical: u32,
    /// Where its padded form starts in `steps` and `tables`, or `unpadded`.
    padded: u32,

    pub const unpadded = std.math.maxInt(u32);
    /// Of a deeper tree only the top levels are padded, and its table holds the nodes below them.
    pub const deepest = 8;
    pub const top_levels = 6;
};

/// Up to 255 thresholds of one input, as a search tree of `levels` levels: entry i of its `cuts` has
/// the children 2i and 2i + 1. NaN fills it up.
pub const Lane = extern struct { input: u32, levels: u32, cuts: u32 };

/// A node of a padded tree, whose children are numbered in the same way.
pub const Step = extern struct {
    /// The byte offset of the ranks that it reads: 128 for each lane, and 64 more if missing values
    /// go right.
    ranks: u32,
    /// Ranks above this go right. It is a byte less 128, four times over.
    limit: u32,
};

/// One array of words: the values in a leaf, the length of each section, and then the sections.
pub const Forest = struct {
    leaf_size: usize,
    /// The columns that any tree reads, rising.
    features: []const u32,
    trees: []const Tree,
    nodes: []const Node,
    /// Bit sets of the categories that go right, each between a word that gives its length and a
    /// zero word. The first is empty.
    sets: []const u32,
    leaf_values: []const f32,
    /// The node number that each leaf has in its tree.
    leaf_ids: []const u32,
    lanes: []const Lane,
    cuts: []const f32,
    steps: []const Step,
    /// The leaf values of padded trees, from left to right.
    tables: []const f32,

    pub fn of(words: []const u32) abi.Error!Forest {
        return sections.read(Forest, words);
    }

    /// Whether a row's result can have `columns` values.
    pub fn check(self: Forest, output: Output, columns: usize) abi.Error!void {
        if (output == .leaf) return abi.require(columns == self.trees.len);
        var last: u32 = 0;
        for (self.trees) |tree| last = @max(last, tree.output);
        try abi.require(self.trees.len == 0 or last + self.leaf_size <= columns);
    }

    pub inline fn leafAt(self: Forest, node: u32) u32 {
        return self.nodes[node].flags >> Node.flag_bits;
    }

    /// The child of a node that `value` goes to. Neither the value nor the node decides a branch.
    pub inline fn child(self: Forest, node: Node, value: f32, comptime case: Case) u32 {
        var right: u32 = @intFromBool(value >= @as(f32, @bitCast(node.condition)));
        if (case == .categories) {
            const is_set = node.flags / Node.categorical & 1;
            const set = self.sets[node.condition & 0 -% is_set ..];
            // As bits, negative values and NaN lie above every code.
            const bits: u32 = @min(@as(u32, @bitCast(value + 0.0)), @as(u32, @bitCast(@as(f32, 1 << 24))));
            const code: u32 = @intFromFloat(@as(f32, @bitCast(bits)));
            right = (right & ~is_set) | (set[1 + @min(code / 32, set[0])] >> @truncate(code) & 1);
        }
        if (case == .present) return scalar(node.left + right);
        return scalar(node.left + (right | (@intFromBool(value != value) & node.flags)));
    }
};
