//! Walks the plan of a tree for the contributions of one row, with its points side by side and
//! without a branch. Each sum has the terms of walk.zig in the same order, and so the same bits.
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const plans = @import("plan.zig");
const simd = @import("../simd.zig");
const tiles = @import("../model/tile.zig");
const walk = @import("walk.zig");

const abreast = plans.points_abreast;
const V = @Vector(abreast, f32);
const Bits = @Vector(abreast, u32);

const Level = struct {
    product: V,
    /// All ones if the row has followed every split on this edge's input, or else 0.
    following: u32,
    /// Where the node's own split sends the row.
    child: u32,
};

const Term = struct { slope: V, below: V };

pub const RowWalker = struct {
    levels: []Level,
    /// The root's, and then by edge.
    terms: []Term,
    /// By edge, in postorder: the sum over the points so far.
    credits: []f32,

    pub fn init(scratch: abi.Scratch, depth: usize, edges: usize) abi.Error!RowWalker {
        return .{
            .levels = try scratch.alloc(Level, depth + 1),
            .terms = try scratch.alloc(Term, edges + 1),
            .credits = try scratch.alloc(f32, edges),
        };
    }

    /// Adds to one lane of `sums`, for that row of the tile.
    pub fn add(self: RowWalker, forest: *const layout.Forest, plan: plans.Plan, tile: tiles.Tile, row: usize, sums: [][walk.lanes]f32) void {
        var first: usize = 0;
        while (first < plan.weights.len) : (first += abreast) {
            const left = plan.weights.len - first;
            if (plan.header.categorical != 0) {
                self.descend(.categories, forest, plan, first, tile, row);
            } else self.descend(.missing, forest, plan, first, tile, row);
            switch (@min(left, abreast + 1)) {
                inline 1...abreast => |points| self.ascend(points, true, plan, first > 0, row, sums),
                else => self.ascend(abreast, false, plan, first > 0, row, sums),
            }
        }
    }

    /// Fills the terms for the points from `first` on. Lanes past the last point have no weight.
    inline fn descend(self: RowWalker, comptime case: layout.Case, forest: *const layout.Forest, plan: plans.Plan, first: usize, tile: tiles.Tile, row: usize) void {
        const own, const levels = .{ forest.*, self.levels };
        var weights: V = undefined;
        inline for (0..abreast) |i| weights[i] = if (first + i < plan.weights.len) plan.weights[first + i] else 0;
        const root = own.nodes[plan.header.root];
        levels[0] = .{ .product = weights, .following = ~@as(u32, 0), .child = own.child(root, tile[root.input][row], case) };
        self.terms[0].below = @splat(0);
        for (plan.edges, self.terms[1..][0..plan.edges.len], 0..) |*edge, *term, i| {
            const parent = &levels[@as(usize, edge.depth) - 1];
            const was = levels[edge.previous].following;
            const strays: usize = simd.scalar(@as(u32, @intFromBool(parent.child != edge.node)));
            const point = first + strays * plan.weights.len;
            const kept: Bits = @splat(was);
            const ratio = @as(Bits, @bitCast(plan.change(i, .ratio_following)[point..][0..abreast].*)) & kept;
            const slope = @as(Bits, @bitCast(plan.change(i, .slope_following)[point..][0..abreast].*)) & kept;
            const product = parent.product * @as(V, @bitCast(ratio | (@as(Bits, @splat(@bitCast(edge.share))) & ~kept)));
            term.* = .{ .slope = @bitCast(slope), .below = product * @as(V, @splat(edge.value)) };
            const node = own.nodes[edge.node];
            levels[edge.depth] = .{ .product = product, .following = was & @as(u32, @truncate(strays -% 1)), .child = own.child(node, tile[node.input][row], case) };
        }
    }

    /// Credits each edge once all leaves below it are summed.
    inline fn ascend(self: RowWalker, comptime points: usize, comptime last: bool, plan: plans.Plan, resumes: bool, row: usize, sums: [][walk.lanes]f32) void {
        for (plan.edges, self.credits[0..plan.edges.len]) |*place, *credit| {
            const edge = &plan.edges[place.finished];
            const term = self.terms[@as(usize, place.finished) + 1];
            self.terms[edge.parent].below += term.below;
            const parts = term.below * term.slope;
            var sum = if (resumes) credit.* else 0;
            inline for (0..points) |i| sum += parts[i];
            if (last) sums[edge.input][row] += sum else credit.* = sum;
        }
    }
};
