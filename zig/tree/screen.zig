//! Tells quickly how high a feature's best threshold can score, which spares all but one or two
//! features their exact search. Every rounding errs in favour of the feature.
//!
//! It works in float32 on the upper halves of the running sums, with a feature in each lane.
const fixed = @import("../fixed.zig");
const Rule = @import("gain.zig").Rule;
const Sum = fixed.Sum;

pub const lanes = 8;
const V = @Vector(lanes, f32);
const Halves = @Vector(lanes, i32);
/// The running sums of two lanes.
const Two = @Vector(4, i64);

/// Sums are counted in this unit, rounded down.
const unit = 0x1p32;
/// Far more than the relative error of a few float32 operations.
const margin = 1e-5;
const empty: Sum = .{ 0, 0 };

/// The bins of one feature, which are added to `sum` one by one.
pub const Lane = struct { bins: []const Sum, sum: Sum };

/// For a tree with one target. Penalties and bounds only lower a score, so it ignores them.
pub const Screen = struct {
    gradient: f32,
    /// A child's hessian and lambda together are at least `left` plus the running hessian, or
    /// `right` less it; and at least `least`.
    left: f32,
    right: f32,
    least: f32,
    /// From a score to one in units.
    factor: f64,
    /// The most that rounded gradients take from the square root of a score in units.
    lost: f64,

    /// Null where float32 cannot tell anything.
    pub fn init(rule: Rule, total: Sum) ?Screen {
        const g, const h = .{ rule.scale.gradient / unit, rule.scale.hessian / unit };
        const least = (rule.lambda + rule.min_child_weight) * h * (1 - margin);
        if (!(least > 0x1p-10 and least < 0x1p50)) return null;
        const gradient: f64 = @floatFromInt(total[0] >> 32);
        const hessian: f64 = @floatFromInt(total[1] >> 32);
        const lambda = rule.lambda * h - slack(@abs(hessian) + rule.lambda * h);
        return .{
            .gradient = @floatCast(gradient),
            .left = @floatCast(lambda),
            .right = @floatCast(hessian + lambda),
            .least = @floatCast(least),
            .factor = g * g / h,
            .lost = slack(@abs(gradient)) * @sqrt(2 / least),
        };
    }

    /// What a difference from `total` can be off by, in units.
    fn slack(total: f64) f64 {
        return 2 + total * 0x1p-21;
    }

    /// A feature whose reach is below this cannot match `score`.
    pub fn needed(self: Screen, score: f64) f64 {
        const root = @sqrt(@max(score, 0) * self.factor) * (1 - margin) - self.lost;
        return if (root > 0) root * root else 0;
    }

    /// The reach of each lane. Its `sum` ends with all its bins in it.
    pub noinline fn sweep(shared: *const Screen, all: *[lanes]Lane) [lanes]f32 {
        const self = shared.*;
        var running: [lanes / 2]Two = undefined;
        var starts: [lanes][*]const Sum = undefined;
        var fewest, var most = .{ all[0].bins.len, all[0].bins.len };
        inline for (all, &starts) |lane, *start| {
            start.* = lane.bins.ptr;
            fewest, most = .{ @min(fewest, lane.bins.len), @max(most, lane.bins.len) };
        }
        inline for (&running, 0..) |*two, i| two.* = all[2 * i].sum ++ all[2 * i + 1].sum;
        var reach: V = @splat(0);
        for (0..fewest) |bin| {
            inline for (&running, 0..) |*two, i| two.* +%= join(&starts[2 * i][bin], &starts[2 * i + 1][bin]);
            reach = higher(reach, self.scores(running));
        }
        for (fewest..most) |bin| {
            inline for (&running, 0..) |*two, i| two.* +%= join(binOrEmpty(all[2 * i], bin), binOrEmpty(all[2 * i + 1], bin));
            reach = higher(reach, self.scores(running));
        }
        inline for (running, 0..) |two, i| all[2 * i].sum, all[2 * i + 1].sum = @as([2]Sum, @bitCast(two));
        return @shuffle(f32, reach, undefined, [_]i32{ 0, 4, 1, 5, 2, 6, 3, 7 });
    }

    /// Of the even lanes and then the odd ones, since shuffles within half a register are cheap.
    inline fn scores(self: Screen, running: [lanes / 2]Two) V {
        const odd, const even = .{ [_]i32{ 1, 3, -2, -4, 5, 7, -6, -8 }, [_]i32{ 0, 2, -1, -3, 4, 6, -5, -7 } };
        const front = @shuffle(f32, @as(V, @bitCast(running[0])), @as(V, @bitCast(running[1])), odd);
        const back = @shuffle(f32, @as(V, @bitCast(running[2])), @as(V, @bitCast(running[3])), odd);
        const g: V = @floatFromInt(@as(Halves, @bitCast(@shuffle(f32, front, back, even))));
        const h: V = @floatFromInt(@as(Halves, @bitCast(@shuffle(f32, front, back, odd))));
        const rest = splat(self.gradient) - g;
        const left = higher(splat(self.left) + h, splat(self.least));
        const right = higher(splat(self.right) - h, splat(self.least));
        return (g * g * right + rest * rest * left) / (left * right);
    }
};

inline fn binOrEmpty(lane: Lane, bin: usize) *const Sum {
    return if (bin < lane.bins.len) &lane.bins[bin] else &empty;
}

inline fn join(first: *const Sum, second: *const Sum) Two {
    return @shuffle(i64, @as(fixed.Wide, first.*), @as(fixed.Wide, second.*), [_]i32{ 0, 1, -1, -2 });
}

inline fn higher(a: V, b: V) V {
    return @select(f32, a > b, a, b);
}

inline fn splat(value: f32) V {
    return @splat(value);
}
