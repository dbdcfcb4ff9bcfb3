//! What explaining a tree needs that does not depend on the row.
//!
//! Take a leaf of value v. For each feature j on its path, let z be the share of the cover that
//! follows all of the path's splits on j, and o be 1 if the row does, or else 0. With the factor
//! f = z(1 - t) + o·t and the slope s = (o - z) / f, the leaf adds to the Shapley value of feature i
//!
//!     v · ∫ s_i · Π f_j dt    over t from 0 to 1,
//!
//! and half of the same with s_i · s_k to the interaction of i and k. The integrand is a polynomial
//! and a product of positive terms, so a few points give it exactly and nothing cancels, however deep
//! the tree. Each edge multiplies the product by a ratio and changes one slope. The changes add up to
const abi = @import("../abi.zig");

/// The way into a node, in preorder.
pub const Edge = extern struct {
    node: u32,
    depth: u32,
    /// What the parent splits on.
    input: u32,
    /// The depth of the last edge above it with the same input, or 0.
    previous: u32,
    /// The edge above it, counted from 1; or 0 below the root.
    parent: u32,
    /// The edge that has this place in postorder.
    finished: u32,
    /// The share of the parent's cover: the ratio for a row that had left the path before.
    share: f32,
    /// The value that is explained, if the node is a leaf; or else 0.
    value: f32,
};

/// What an edge does at each point: for a row that follows it, and for one that leaves the path there.
pub const Change = enum(u2) { ratio_following, ratio_leaving, slope_following, slope_leaving };

/// Points that may be read at once. A plan ends with room for reading that many past its last one.
pub const points_abreast = 4;

pub const Header = extern struct {
    root: u32,
    depth: u32,
    categorical: u32,
    edges: u32,
    points: u32,
    /// The mean value of the tree.
    mean: f64 align(4),

    /// The size of its plan.
    pub fn words(self: Header) usize {
        const edge = @sizeOf(Edge) / 4 + 4 * @as(usize, self.points);
        return @sizeOf(Header) / 4 + self.points + self.edges * edge + points_abreast;
    }
};

/// A view of the words of one tree's plan: its header, weights, edges and changes.
pub const Plan = struct {
    header: Header,
    weights: []f32,
    edges: []Edge,
    /// By edge, then by `Change`, then by point.
    changes: []f32,

    /// The plan that `words` start with.
    pub fn at(words: []u32) abi.Error!Plan {
        const start = @sizeOf(Header) / 4;
        try abi.require(words.len >= start);
        const header: Header = @bitCast(words[0..start].*);
        try abi.require(words.len >= header.words());
        const rest = words[start + header.points .. header.words()];
        const edge_words = @as(usize, header.edges) * (@sizeOf(Edge) / 4);
        return .{
            .header = header,
            .weights = @ptrCast(words[start..][0..header.points]),
            .edges = @ptrCast(rest[0..edge_words]),
            .changes = @ptrCast(rest[edge_words..]),
        };
    }

    /// One change of an edge, from its first point on.
    pub inline fn change(self: Plan, edge: usize, which: Change) []f32 {
        return self.changes[(4 * edge + @intFromEnum(which)) * self.weights.len ..];
    }
};
