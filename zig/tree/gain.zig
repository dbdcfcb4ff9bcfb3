//! The one formula for leaf weights and gains, shared by every grower.
//!
//! With T = sign(G) max(|G| - alpha, 0), a node's weight is w = -T / (H + lambda), clipped to
//! max_delta_step and then to its monotone bounds. Its score is -(2 G w + (H + lambda) w² +
//! 2 alpha |w|), which is T² / (H + lambda) when nothing clips. A split gains the scores of the
//! children less that of the parent.
const std = @import("std");
const fixed = @import("../fixed.zig");
const simd = @import("../simd.zig");
const V = simd.V;
const splat = simd.splat;
const select = simd.select;

pub const Integers = @Vector(simd.lanes, i64);
pub const no_gain = -std.math.inf(f64);

/// The least and the greatest weight that monotone constraints leave to a node.
pub const Bounds = [2]f64;

/// The fixed-point sums of as many nodes, or candidate children, as there are lanes.
pub const Sums = struct {
    g: Integers,
    h: Integers,

    pub inline fn all(sum: fixed.Sum) Sums {
        return .{ .g = @splat(sum[0]), .h = @splat(sum[1]) };
    }

    pub inline fn plus(self: Sums, other: Sums) Sums {
        return .{ .g = self.g +% other.g, .h = self.h +% other.h };
    }

    pub inline fn minus(self: Sums, other: Sums) Sums {
        return .{ .g = self.g -% other.g, .h = self.h -% other.h };
    }
};

pub const Leaf = struct { weight: V, score: V, hessian: V };

pub const Rule = struct {
    scale: fixed.Scale,
    lambda: f64,
    alpha: f64,
    max_delta_step: f64,
    min_child_weight: f64,

    /// `bounds` is null without monotone constraints.
    pub inline fn leaf(self: Rule, sums: Sums, bounds: ?[2]V) Leaf {
        const g = simd.fromIntegers(sums.g) * splat(1 / self.scale.gradient);
        const h = simd.fromIntegers(sums.h) * splat(1 / self.scale.hessian);
        const alpha = splat(self.alpha);
        const shrunk = g - simd.atMost(simd.atLeast(g, -alpha), alpha);
        const curvature = h + splat(self.lambda);
        var w = select(h > splat(0), -shrunk / curvature, splat(0));
        if (self.max_delta_step == 0 and bounds == null) return .{ .weight = w, .score = -shrunk * w, .hessian = h };

        if (self.max_delta_step > 0) {
            w = simd.atMost(simd.atLeast(w, splat(-self.max_delta_step)), splat(self.max_delta_step));
        }
        if (bounds) |limits| w = simd.atMost(simd.atLeast(w, limits[0]), limits[1]);
        const score = -(splat(2) * g * w + curvature * w * w + splat(2) * alpha * @abs(w));
        return .{ .weight = w, .score = score, .hessian = h };
    }
};

/// Candidate splits, one a lane, to which each target of the tree adds its part.
pub const Candidates = struct {
    score: V = splat(0),
    left_hessian: V = splat(0),
    right_hessian: V = splat(0),

    /// `direction` is the monotone constraint on the feature: 1, -1 or 0.
    pub inline fn add(self: *Candidates, rule: Rule, left: Sums, total: Sums, bounds: ?[2]V, direction: i8) void {
        const l = rule.leaf(left, bounds);
        const r = rule.leaf(total.minus(left), bounds);
        self.score += l.score + r.score;
        self.left_hessian += l.hessian;
        self.right_hessian += r.hessian;
        if (direction == 0) return;
        const misordered = if (direction > 0) l.weight > r.weight else l.weight < r.weight;
        self.score = select(misordered, splat(no_gain), self.score);
    }

    /// The children's scores, or `no_gain` where a child is too light.
    pub inline fn scores(self: Candidates, rule: Rule, targets: usize) V {
        const lighter = simd.atMost(self.left_hessian, self.right_hessian);
        const least = splat(rule.min_child_weight * @as(f64, @floatFromInt(targets)));
        return select((lighter > splat(0)) & (lighter >= least), self.score, splat(no_gain));
    }
};

/// Entry `index` of `all` in every lane, or null when there are no bounds.
pub inline fn boundsAt(all: []const Bounds, index: usize) ?[2]V {
    return if (all.len == 0) null else .{ splat(all[index][0]), splat(all[index][1]) };
}
