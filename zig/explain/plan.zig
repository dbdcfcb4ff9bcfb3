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
//! the final slope, so one walk serves all leaves.
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const quadrature = @import("quadrature.zig");

/// Exact for 256 distinct features on a path, and an approximation beyond.
const most_points = 128;

/// The way into a node, in preorder.
pub const Edge = struct {
    node: u32,
    depth: u32,
    /// What the parent splits on.
    input: u32,
    /// The depth of the last edge above it with the same input, or 0.
    previous: u32,
    is_right: bool,
    /// The share of the parent's cover: the ratio for a row that had left the path before.
    share: f32,
    /// z, before this edge.
    reach: f64,
};

/// At one point: for a row that follows the edge, and for one that leaves the path there.
pub const Change = struct { ratio: [2]f32, slope: [2]f32 };

pub const Plan = struct {
    root: u32,
    /// Which of a leaf's values is explained.
    target: usize,
    edges: []Edge,
    weights: []f32,
    /// By edge, then by point.
    changes: []Change,
    /// The mean value of the tree.
    mean: f64,
};

pub const Planner = struct {
    forest: layout.Forest,
    covers: []const f32,
    /// By input: the depth of its last edge on the current path, or 0.
    last: []u32,
    /// By their number of points, once needed.
    rules: [most_points + 1][]quadrature.Point = @splat(&.{}),
    lasting: abi.Scratch,

    pub fn init(scratch: abi.Scratch, forest: layout.Forest, covers: []const f32) abi.Error!Planner {
        const last = try scratch.alloc(u32, forest.features.len);
        @memset(last, 0);
        return .{ .forest = forest, .covers = covers, .last = last, .lasting = scratch };
    }

    pub fn plan(self: *Planner, memory: abi.Scratch, index: usize, target: usize) abi.Error!Plan {
        const trees = self.forest.trees;
        const end = if (index + 1 < trees.len) trees[index + 1].root else self.forest.nodes.len;
        const root = trees[index].root;
        const edges = try memory.alloc(Edge, end - root - 1);
        const mean, const features = try self.walk(memory, trees[index], target, edges);
        const points = try self.rule(@min((features + 1) / 2, most_points));
        const weights = try memory.alloc(f32, points.len);
        for (weights, points) |*weight, point| weight.* = @floatCast(point.weight);
        const changes = try memory.alloc(Change, edges.len * points.len);
        for (edges, 0..) |edge, i| for (points, changes[i * points.len ..][0..points.len]) |point, *change| {
            change.* = changeAt(point.at, edge.reach, edge.reach * edge.share);
        };
        return .{ .root = root, .target = target, .edges = edges, .weights = weights, .changes = changes, .mean = mean };
    }

    const Level = struct { node: u32, next: u32 = 0, input: u32, previous: u32, reach: f64, chance: f64, features: u32 };

    /// Fills `edges`. Returns the mean value, and the most distinct features on a path.
    fn walk(self: *Planner, memory: abi.Scratch, tree: layout.Tree, target: usize, edges: []Edge) abi.Error!struct { f64, usize } {
        const forest = self.forest;
        const path = try memory.alloc(Level, tree.depth + 1);
        path[0] = .{ .node = tree.root, .input = 0, .previous = 0, .reach = 1, .chance = 1, .features = 0 };
        var mean: f64 = 0;
        var features: usize = 0;
        var count: usize = 0;
        var depth: u32 = 0;
        while (true) {
            const level = &path[depth];
            const node = forest.nodes[level.node];
            if (node.left == level.node) {
                mean += level.chance * forest.leaf_values[forest.leafAt(level.node) * forest.leaf_size + target];
                features = @max(features, level.features);
            } else if (level.next < 2) {
                const child = node.left + level.next;
                const total = @as(f64, self.covers[node.left]) + self.covers[node.left + 1];
                const share: f32 = if (total > 0) @floatCast(self.covers[child] / total) else 0.5;
                const previous = self.last[node.input];
                const reach = path[previous].reach;
                depth += 1;
                edges[count] = .{ .node = child, .depth = depth, .input = node.input, .previous = previous, .is_right = level.next == 1, .share = share, .reach = reach };
                path[depth] = .{ .node = child, .input = node.input, .previous = previous, .reach = reach * share, .chance = level.chance * share, .features = level.features + @intFromBool(previous == 0) };
                self.last[node.input] = depth;
                level.next += 1;
                count += 1;
                continue;
            }
            if (depth == 0) return .{ mean, features };
            self.last[level.input] = level.previous;
            depth -= 1;
        }
    }

    fn rule(self: *Planner, count: usize) abi.Error![]const quadrature.Point {
        if (self.rules[count].len != count) {
            self.rules[count] = try self.lasting.alloc(quadrature.Point, count);
            quadrature.fill(self.rules[count]);
        }
        return self.rules[count];
    }
};

fn changeAt(t: f64, before: f64, after: f64) Change {
    const old = before * (1 - t) + t;
    const new = after * (1 - t) + t;
    const slope = (1 - before) / old;
    return .{
        .ratio = .{ @floatCast(new / old), @floatCast(after * (1 - t) / old) },
        .slope = .{ @floatCast((1 - after) / new - slope), @floatCast(-1 / (1 - t) - slope) },
    };
}
