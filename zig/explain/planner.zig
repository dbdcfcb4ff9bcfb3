//! Works out the plan of a tree; plan.zig has the mathematics.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const plans = @import("plan.zig");
const quadrature = @import("quadrature.zig");

/// Exact for 256 distinct features on a path, and an approximation beyond.
const most_points = 128;

const Level = struct { node: u32, edge: u32, next: u32 = 0, input: u32, previous: u32, reach: f64, chance: f64, features: u32 };

pub const Planner = struct {
    forest: layout.Forest,
    covers: []const f32,
    /// By input: the depth of its last edge on the current path, or 0.
    last: []u32,
    path: std.ArrayList(Level) = .empty,
    /// Those of the last tree walked, each with z before it.
    edges: std.ArrayList(struct { edge: plans.Edge, reach: f64 }) = .empty,
    /// By their number of points, once needed.
    rules: [most_points + 1][]quadrature.Point = @splat(&.{}),
    scratch: abi.Scratch,

    pub fn init(scratch: abi.Scratch, forest: layout.Forest, covers: []const f32) abi.Error!Planner {
        const last = try scratch.alloc(u32, forest.features.len);
        @memset(last, 0);
        return .{ .forest = forest, .covers = covers, .last = last, .scratch = scratch };
    }

    /// Finds the edges of a tree. `target` is which of a leaf's values is explained.
    pub fn walk(self: *Planner, tree: layout.Tree, target: usize) abi.Error!plans.Header {
        const forest = self.forest;
        try self.path.resize(self.scratch, tree.depth + 1);
        self.edges.clearRetainingCapacity();
        const path = self.path.items;
        path[0] = .{ .node = tree.root, .edge = 0, .input = 0, .previous = 0, .reach = 1, .chance = 1, .features = 0 };
        var mean: f64 = 0;
        var features: u32 = 0;
        var finished: u32 = 0;
        var depth: u32 = 0;
        while (true) {
            const level = &path[depth];
            const node = forest.nodes[level.node];
            if (node.left == level.node) {
                const value = forest.leaf_values[forest.leafAt(level.node) * forest.leaf_size + target];
                if (depth > 0) self.edges.items[level.edge - 1].edge.value = value;
                mean += level.chance * value;
                features = @max(features, level.features);
            } else if (level.next < 2) {
                const child = node.left + level.next;
                const total = @as(f64, self.covers[node.left]) + self.covers[node.left + 1];
                const share: f32 = if (total > 0) @floatCast(self.covers[child] / total) else 0.5;
                const previous = self.last[node.input];
                const reach = path[previous].reach;
                depth += 1;
                const edge: plans.Edge = .{ .node = child, .depth = depth, .input = node.input, .previous = previous, .parent = level.edge, .finished = 0, .share = share, .value = 0 };
                try self.edges.append(self.scratch, .{ .edge = edge, .reach = reach });
                path[depth] = .{ .node = child, .edge = @intCast(self.edges.items.len), .input = node.input, .previous = previous, .reach = reach * share, .chance = level.chance * share, .features = level.features + @intFromBool(previous == 0) };
                self.last[node.input] = depth;
                level.next += 1;
                continue;
            }
            if (depth == 0) break;
            self.edges.items[finished].edge.finished = level.edge - 1;
            finished += 1;
            self.last[level.input] = level.previous;
            depth -= 1;
        }
        return .{ .root = tree.root, .depth = tree.depth, .categorical = tree.categorical, .edges = finished, .points = @min((features + 1) / 2, most_points), .mean = mean };
    }

    /// Writes the plan of the last tree walked to the start of `words`.
    pub fn write(self: *Planner, header: plans.Header, words: []u32) abi.Error!void {
        try abi.require(words.len >= header.words());
        words[0 .. @sizeOf(plans.Header) / 4].* = @bitCast(header);
        const plan: plans.Plan = try .at(words);
        const points = try self.rule(header.points);
        for (plan.weights, points) |*weight, point| weight.* = @floatCast(point.weight);
        for (plan.edges, self.edges.items, 0..) |*edge, found, i| {
            edge.* = found.edge;
            for (points, 0..) |point, at| {
                const changes = changesAt(point.at, found.reach, found.reach * edge.share);
                inline for (comptime std.enums.values(plans.Change)) |which| plan.change(i, which)[at] = @floatCast(changes.get(which));
            }
        }
    }

    fn rule(self: *Planner, count: usize) abi.Error![]const quadrature.Point {
        if (self.rules[count].len != count) {
            self.rules[count] = try self.scratch.alloc(quadrature.Point, count);
            quadrature.fill(self.rules[count]);
        }
        return self.rules[count];
    }
};

inline fn changesAt(t: f64, before: f64, after: f64) std.EnumArray(plans.Change, f64) {
    const old = before * (1 - t) + t;
    const new = after * (1 - t) + t;
    const slope = (1 - before) / old;
    return .init(.{
        .ratio_following = new / old,
        .ratio_leaving = after * (1 - t) / old,
        .slope_following = (1 - after) / new - slope,
        .slope_leaving = -1 / (1 - t) - slope,
    });
}
