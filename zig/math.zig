//! exp and log from additions, multiplications and divisions alone. IEEE 754 fixes the result of
//! each, and Zig never fuses them, so every CPU gives the same bits. Library versions do not.
const std = @import("std");
const simd = @import("simd.zig");
const V = simd.V;
const splat = simd.splat;
const select = simd.select;
const Bits = @Vector(simd.lanes, u64);

// ln 2 in two parts. The first has 21 trailing zero bits, so its multiples are exact.
const ln2_high = 6.93147180369123816490e-01;
const ln2_low = 1.90821492927058770002e-10;
/// Adding this rounds a double to an integer, which then stands in the low bits.
pub const rounder: f64 = 0x1.8p52;
const inf = std.math.inf(f64);

inline fn bits(value: u64) Bits {
    return @splat(value);
}

inline fn polynomial(x: V, comptime coefficients: []const f64) V {
    var sum = splat(coefficients[coefficients.len - 1]);
    inline for (2..coefficients.len + 1) |i| sum = sum * x + splat(coefficients[coefficients.len - i]);
    return sum;
}

/// Within 1e-14, relative. Zero below -708, infinite above 709.
pub inline fn exp(x: V) V {
    const taylor = comptime terms: {
        var terms: [12]f64 = @splat(1);
        for (1..terms.len) |i| terms[i] = terms[i - 1] / @as(f64, @floatFromInt(i));
        break :terms terms;
    };
    // x = k ln 2 + r, with |r| <= ln 2 / 2.
    const shifted = x * splat(std.math.log2e) + splat(rounder);
    const k = shifted - splat(rounder);
    const r = (x - k * splat(ln2_high)) - k * splat(ln2_low);
    const power: V = @bitCast((@as(Bits, @bitCast(shifted)) +% bits(1023)) << @splat(52));
    const result = polynomial(r, &taylor) * power;
    return select(x < splat(-708), splat(0), select(x > splat(709), splat(inf), result));
}

/// Within 1e-14, relative, for normal doubles.
pub inline fn log(x: V) V {
    const atanh = comptime terms: {
        var terms: [9]f64 = undefined;
        for (&terms, 0..) |*term, i| term.* = 2.0 / @as(f64, @floatFromInt(2 * i + 1));
        break :terms terms;
    };
    // x = m 2^k, with m between the square roots of 1/2 and 2.
    const root_half: u64 = @bitCast(@as(f64, std.math.sqrt1_2));
    const moved = @as(Bits, @bitCast(x)) +% bits((1023 << 52) - root_half);
    const m: V = @bitCast((moved & bits((1 << 52) - 1)) +% bits(root_half));
    const k = @as(V, @bitCast(moved >> @splat(52) | bits(@bitCast(rounder)))) - splat(rounder + 1023);
    const s = (m - splat(1)) / (m + splat(1));
    const result = k * splat(ln2_high) + (s * polynomial(s * s, &atanh) + k * splat(ln2_low));
    const unusual = select(x == splat(0), splat(-inf), select(x > splat(0), x, splat(std.math.nan(f64))));
    return select((x > splat(0)) & (x < splat(inf)), result, unusual);
}

pub inline fn sigmoid(x: V) V {
    return splat(1) / (splat(1) + exp(-x));
}

test "exp and log agree with the standard library" {
    var x: f64 = -700;
    while (x < 700) : (x += 0.0371) {
        try std.testing.expectApproxEqRel(@exp(x), exp(splat(x))[0], 2e-14);
        try std.testing.expectApproxEqRel(@log(@exp(x)), log(splat(@exp(x)))[0], 2e-14);
    }
}

test "exp and log keep the limits of their range" {
    try std.testing.expectEqual(1, exp(splat(0))[0]);
    try std.testing.expectEqual(0, exp(splat(-inf))[0]);
    try std.testing.expectEqual(inf, exp(splat(1e30))[0]);
    try std.testing.expectEqual(0, log(splat(1))[0]);
    try std.testing.expectEqual(-inf, log(splat(0))[0]);
    try std.testing.expectEqual(inf, log(splat(inf))[0]);
    try std.testing.expect(std.math.isNan(log(splat(-1))[0]));
    try std.testing.expect(std.math.isNan(exp(splat(std.math.nan(f64)))[0]));
}
