//! Gauss-Legendre rules on [0, 1]. One of n points integrates polynomials of degree 2n - 1 exactly.
const std = @import("std");

pub const Point = struct { at: f64, weight: f64 };

pub fn fill(points: []Point) void {
    const n: f64 = @floatFromInt(points.len);
    for (points, 0..) |*point, i| {
        // Newton's method, from a guess close enough to converge in a few steps.
        var x = @cos(std.math.pi * (@as(f64, @floatFromInt(i)) + 0.75) / (n + 0.5));
        var slope: f64 = undefined;
        for (0..6) |_| {
            var value: f64 = 1;
            var before: f64 = 0;
            for (0..points.len) |degree| {
                const k: f64 = @floatFromInt(degree);
                const next = ((2 * k + 1) * x * value - k * before) / (k + 1);
                before = value;
                value = next;
            }
            slope = n * (x * value - before) / (x * x - 1);
            x -= value / slope;
        }
        point.* = .{ .at = (1 - x) / 2, .weight = 1 / ((1 - x * x) * slope * slope) };
    }
}

test "a rule integrates the powers up to its degree" {
    var room: [50]Point = undefined;
    for (1..room.len + 1) |count| {
        fill(room[0..count]);
        for (0..2 * count) |power| {
            var sum: f64 = 0;
            for (room[0..count]) |point| sum += point.weight * std.math.pow(f64, point.at, @floatFromInt(power));
            try std.testing.expectApproxEqRel(1 / @as(f64, @floatFromInt(power + 1)), sum, 1e-11);
        }
    }
}
