//! Special functions, built on math.zig so that every CPU gives the same bits.
const std = @import("std");
const math = @import("math.zig");
const simd = @import("simd.zig");
const V = simd.V;
const splat = simd.splat;

pub inline fn tanh(x: V) V {
    return splat(1) - splat(2) / (math.exp(x + x) + splat(1));
}

/// log(1 + e^x), without overflow.
pub inline fn softplus(x: V) V {
    return simd.atLeast(x, splat(0)) + math.log(splat(1) + math.exp(-@abs(x)));
}

/// The logarithm of the gamma function, for x > 0: Stirling's series, eight steps further out.
pub fn logGamma(x: V) V {
    var z = x;
    var product = splat(1);
    for (0..8) |_| {
        product *= z;
        z += splat(1);
    }
    const r = splat(1) / (z * z);
    const series = (splat(1.0 / 12.0) - r * (splat(1.0 / 360.0) - r * (splat(1.0 / 1260.0) - r * splat(1.0 / 1680.0)))) / z;
    return (z - splat(0.5)) * math.log(z) - z + splat(0.9189385332046727) + series - math.log(product);
}

pub inline fn normalDensity(z: V) V {
    return math.exp(splat(-0.5) * z * z) * splat(0.3989422804014327);
}

/// The chance that a standard normal variable is above `z`, with relative accuracy in the tail.
pub fn normalTail(z: V) V {
    const terms = 48;
    const x = simd.atMost(@abs(z), splat(40));
    // Near zero: 1/2 - density · (x + x³/3 + x⁵/15 + …). Further out: density over Laplace's
    // continued fraction x + 1/(x + 2/(x + …)), kept as a ratio to save the divisions.
    var series = splat(1);
    var above = x;
    var below = splat(1);
    inline for (0..terms) |i| {
        const n = terms - i;
        series = splat(1) + series * (x * x * splat(1.0 / @as(f64, 2 * n + 1)));
        const next = x * above + splat(n) * below;
        below = above;
        above = next;
    }
    const density = normalDensity(x);
    const tail = simd.select(x < splat(3), splat(0.5) - density * x * series, density * below / above);
    return simd.select(z < splat(0), splat(1) - tail, tail);
}

test "logGamma gives the logarithms of factorials" {
    var expected: f64 = 0;
    for (1..60) |n| {
        try std.testing.expectApproxEqAbs(expected, logGamma(splat(@floatFromInt(n)))[0], 1e-10);
        expected += @log(@as(f64, @floatFromInt(n)));
    }
}

test "normalTail agrees with the C library" {
    const c = struct {
        extern "c" fn erfc(f64) f64;
    };
    var z: f64 = -9;
    while (z < 30) : (z += 0.0173) {
        try std.testing.expectApproxEqRel(c.erfc(z * std.math.sqrt1_2) / 2, normalTail(splat(z))[0], 1e-11);
    }
}
