//! Walks the plan of a tree for a vector of rows; plan.zig has the mathematics.
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const plans = @import("plan.zig");
const tiles = @import("../model/tile.zig");

pub const lanes = 32;
pub const V = @Vector(lanes, f32);
const Mask = @Vector(lanes, bool);
const zero: V = @splat(0);

/// Where the interaction of inputs `a` and `b` lies among the sums: after the contributions.
pub fn pairAt(inputs: usize, a: usize, b: usize) usize {
    const high: usize = @max(a, b);
    return inputs + high * (high - 1) / 2 + @min(a, b);
}

/// One point of one node on the current path.
const Term = struct { product: V, slope: V, below: V };

const Level = struct {
    /// The rows that have followed every split on this edge's input.
    following: Mask,
    /// The rows that the node's own split sends right.
    right: Mask,
    input: u32,
};

pub const Walker = struct {
    levels: []Level,
    /// By depth, then by point.
    terms: []Term,

    pub fn init(memory: abi.Scratch, depth: usize, points: usize) abi.Error!Walker {
        return .{ .levels = try memory.alloc(Level, depth + 1), .terms = try memory.alloc(Term, (depth + 1) * points) };
    }

    /// Adds to `sums` for the first rows of the tile.
    pub fn add(self: Walker, comptime pairs: bool, forest: *const layout.Forest, plan: plans.Plan, tile: tiles.Tile, sums: []V) void {
        const points = plan.weights.len;
        if (points == 0) return;
        for (self.terms[0..points], plan.weights) |*term, weight| term.* = .{ .product = @splat(weight), .slope = zero, .below = zero };
        self.levels[0] = .{ .following = @splat(true), .right = goRight(forest, plan.header.root, tile), .input = 0 };
        for (plan.edges, 0..) |edge, i| {
            const level = &self.levels[edge.depth];
            const was = self.levels[edge.previous].following;
            const right = self.levels[edge.depth - 1].right;
            // A left edge comes straight after its parent.
            const following = was & if (edge.parent == i) !right else right;
            const leaf = forest.nodes[edge.node].left == edge.node;
            const value: V = @splat(edge.value);
            const terms = self.terms[edge.depth * points ..][0..points];
            const parents = self.terms[(edge.depth - 1) * points ..][0..points];
            for (terms, parents, 0..) |*term, *parent, point| {
                const ratios = .{ plan.change(i, .ratio_following)[point], plan.change(i, .ratio_leaving)[point] };
                const slopes = .{ plan.change(i, .slope_following)[point], plan.change(i, .slope_leaving)[point] };
                const product = parent.product * choose(following, was, ratios, edge.share);
                term.* = .{ .product = product, .slope = choose(following, was, slopes, 0), .below = product * value };
            }
            level.following = following;
            level.input = edge.input;
            if (!leaf) {
                level.right = goRight(forest, edge.node, tile);
                continue;
            }
            const next = if (i + 1 < plan.edges.len) plan.edges[i + 1].depth else 1;
            var depth = edge.depth;
            while (depth >= next) : (depth -= 1) self.leave(pairs, depth, points, forest.features.len, sums);
        }
    }

    /// Credits an edge once all leaves below it are summed.
    inline fn leave(self: Walker, comptime pairs: bool, depth: usize, points: usize, inputs: usize, sums: []V) void {
        const input = self.levels[depth].input;
        const terms = self.terms[depth * points ..][0..points];
        var sum = zero;
        for (terms, self.terms[(depth - 1) * points ..][0..points]) |*term, *parent| {
            parent.below += term.below;
            const part = term.below * term.slope;
            if (pairs) term.below = part;
            sum += part;
        }
        sums[input] += sum;
        if (pairs) for (self.levels[1..depth], 1..) |*level, above| if (level.input != input) {
            var joint = zero;
            for (terms, self.terms[above * points ..][0..points]) |*term, *other| joint += term.below * other.slope;
            sums[pairAt(inputs, input, level.input)] += joint;
        };
    }
};

inline fn choose(following: Mask, was: Mask, values: [2]f32, otherwise: f32) V {
    return @select(f32, following, @as(V, @splat(values[0])), @select(f32, was, @as(V, @splat(values[1])), @as(V, @splat(otherwise))));
}

inline fn goRight(forest: *const layout.Forest, index: u32, tile: tiles.Tile) Mask {
    const node = forest.nodes[index];
    const column = tile[node.input][0..lanes];
    if (node.flags & layout.Node.categorical != 0) {
        var children: [lanes]u32 = undefined;
        for (&children, column) |*child, value| child.* = forest.child(node, value, .categories);
        return @as(@Vector(lanes, u32), children) != @as(@Vector(lanes, u32), @splat(node.left));
    }
    const values: V = column.*;
    const reached = values >= @as(V, @splat(@bitCast(node.condition)));
    return if (node.flags & layout.Node.default_right != 0) reached | (values != values) else reached;
}
