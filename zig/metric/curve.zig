//! Scores that follow the true and false positives as a threshold falls through the predictions.
const std = @import("std");
const math = @import("../math.zig");
const simd = @import("../simd.zig");

pub const Kind = enum { roc, precision_recall, significance };

/// The rows in order of falling prediction, with labels from 0 to 1.
pub const Curve = struct {
    order: []const u32,
    predictions: []const f32,
    labels: []const f32,
    /// One a row, or empty.
    weights: []const f32,

    /// The weight of the false and of the true positives.
    const Point = struct { wrong: f64 = 0, right: f64 = 0 };

    /// The area under the curve, and the weight of the positives. NaN without both classes.
    pub fn area(self: Curve, kind: Kind) [2]f64 {
        var before: Point = .{};
        var point: Point = .{};
        var sum: f64 = 0;
        for (self.order, 0..) |row, i| {
            self.pass(&point, row, self.labels[row]);
            if (!self.endsTie(i)) continue;
            sum += if (kind == .roc) (point.wrong - before.wrong) * (point.right + before.right) / 2 else precisionOver(before, point);
            before = point;
        }
        if (point.right <= 0 or point.wrong <= 0) return .{ std.math.nan(f64), point.right };
        return .{ @min(sum / point.right / (if (kind == .roc) point.wrong else 1), 1), point.right };
    }

    /// The approximate median significance of the first `share` of the rows; at 0 or 1, of the best
    /// share. As in XGBoost, the last row never counts.
    pub fn significance(self: Curve, share: f32) f64 {
        const top = std.math.lossyCast(usize, share * @as(f32, @floatFromInt(self.order.len)));
        const search = top == 0 or top >= self.order.len;
        var point: Point = .{};
        var best: f64 = 0;
        for (self.order[0..if (search) self.order.len -| 1 else top], 0..) |row, i| {
            self.pass(&point, row, if (self.labels[row] > 0.5) 1 else 0);
            if (search and self.endsTie(i)) best = @max(best, significanceAt(point));
        }
        return if (search) best else significanceAt(point);
    }

    fn pass(self: Curve, point: *Point, row: u32, label: f64) void {
        const weight: f64 = if (self.weights.len == 0) 1 else self.weights[row];
        point.right += label * weight;
        point.wrong += (1 - label) * weight;
    }

    fn endsTie(self: Curve, i: usize) bool {
        return i + 1 == self.order.len or self.predictions[self.order[i]] != self.predictions[self.order[i + 1]];
    }

    /// The integral of precision over true positives, as both counts rise in step (Davis and Goadrich).
    fn precisionOver(from: Point, to: Point) f64 {
        const gained = to.right - from.right;
        if (gained == 0) return 0;
        const slope = (to.wrong - from.wrong) / gained;
        const offset = from.wrong - slope * from.right;
        if (offset == 0) return gained / (1 + slope);
        return (gained - offset / (1 + slope) * log((to.right + to.wrong) / (from.right + from.wrong))) / (1 + slope);
    }

    fn significanceAt(point: Point) f64 {
        const background = point.wrong + 10;
        return @sqrt(@max(2 * ((point.right + background) * log(1 + point.right / background) - point.right), 0));
    }

    fn log(x: f64) f64 {
        return math.log(simd.splat(x))[0];
    }
};
