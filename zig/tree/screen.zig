//! Tells quickly that no threshold of a feature can beat a score, which spares most features their
//! exact search. It has no division, and every rounding errs in favour of the feature.
const fixed = @import("../fixed.zig");
const Rule = @import("gain.zig").Rule;
const Wide = fixed.Wide;

const lanes = 4;
const V = @Vector(lanes, f64);
const Bits = @Vector(lanes, u64);

/// Sums are counted in units of 2^11. Raised by `bias`, they then fill the fraction of a double.
const dropped_bits = 11;
const unit = 1 << dropped_bits;
const bias: Wide = @splat(1 << 62);
const zero = 0x1.8p52;
/// A sum, or a difference of two, is off by less than this many units.
const slack = 4;
/// (|g| + slack)² is at most (g² + spread) (1 + margin / 2).
const margin = 1e-5;
const spread = slack * slack * 4.0 / margin;

/// For a tree with one target. Penalties and bounds only lower a score, so it ignores them.
pub const Screen = struct {
    total: Wide,
    lambda: f64,
    /// No child has less hessian and lambda together.
    least: f64,
    /// From a score to one in units.
    factor: f64,

    pub fn init(rule: Rule, total: Wide) Screen {
        const g, const h = .{ rule.scale.gradient / unit, rule.scale.hessian / unit };
        const least = (rule.lambda + rule.min_child_weight) * h * (1 - margin) - 2 * slack;
        return .{ .total = total, .lambda = rule.lambda * h, .least = least, .factor = g * g / h * (1 - margin) };
    }

    pub inline fn mayBeat(self: Screen, bins: []const fixed.Sum, score: f64) bool {
        // A lambda this large would drown the sums in the constants of `sweep`.
        if (!(score > 0 and self.least > 0 and self.lambda < 0x1p50)) return true;
        const present = self.sweep(bins, .{ 0, 0 }, score) orelse return true;
        const missing = self.total -% present;
        return @reduce(.Or, missing) != 0 and self.sweep(bins, missing, score) == null;
    }

    /// Adds the bins to `start` one by one. Returns the sum, or null where a split may beat `score`.
    inline fn sweep(self: Screen, bins: []const fixed.Sum, start: Wide, score: f64) ?Wide {
        var running = start +% bias;
        var hopeful: @Vector(lanes, bool) = @splat(false);
        var at: usize = 0;
        while (at + lanes <= bins.len) : (at += lanes) hopeful |= self.step(&running, bins[at..][0..lanes].*, score);
        if (at < bins.len) {
            var rest: [lanes]fixed.Sum = @splat(.{ 0, 0 });
            inline for (0..lanes - 1) |lane| {
                const kept: Wide = @splat(-@as(i64, @intFromBool(at + lane < bins.len)));
                rest[lane] = @as(Wide, bins[@min(at + lane, bins.len - 1)]) & kept;
            }
            hopeful |= self.step(&running, rest, score);
        }
        return if (@reduce(.Or, hopeful)) null else running -% bias;
    }

    inline fn step(self: Screen, running: *Wide, bins: [lanes]fixed.Sum, score: f64) @Vector(lanes, bool) {
        var sums: [lanes]Wide = undefined;
        inline for (&sums, bins) |*sum, bin| {
            running.* +%= bin;
            sum.* = running.*;
        }
        const front = @shuffle(i64, sums[0], sums[1], [_]i32{ 0, 1, -1, -2 });
        const back = @shuffle(i64, sums[2], sums[3], [_]i32{ 0, 1, -1, -2 });
        const g = raised(@shuffle(i64, front, back, [_]i32{ 0, -1, 2, -3 }));
        const h = raised(@shuffle(i64, front, back, [_]i32{ 1, -2, 3, -4 }));
        const total = self.total +% bias;

        const left, const right = .{ g - splat(zero), raised(@splat(total[0])) - g };
        const a = h - splat(zero + slack - self.lambda);
        const b = raised(@splat(total[1])) + splat(self.lambda - slack) - h;
        // left² / a + right² / b against the score, multiplied out.
        const reached = (left * left + splat(spread)) * b + (right * right + splat(spread)) * a;
        return (reached >= splat(score * self.factor) * a * b) & (@select(f64, a < b, a, b) >= splat(self.least));
    }
};

/// Biased sums as doubles: `zero` plus their number of units.
inline fn raised(sums: @Vector(lanes, i64)) V {
    return @bitCast(@as(Bits, @bitCast(sums)) >> @splat(dropped_bits) | @as(Bits, @bitCast(splat(0x1p52))));
}

inline fn splat(value: f64) V {
    return @splat(value);
}
