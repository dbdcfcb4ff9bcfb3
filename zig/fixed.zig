//! Gradients as fixed-point integers, whose sums do not depend on the order of the terms.
//!
//! Rows keep their float32 pair, and a kernel converts it when it reads it: the conversion is a few
//! instructions, gives up to 50 bits a row, and moves half the memory that stored integers would.
const std = @import("std");
const rounder = @import("math.zig").rounder;

/// A row's gradient and hessian.
pub const Pair = [2]f32;
/// A sum of gradients and of hessians, as it is stored.
pub const Sum = [2]i64;
pub const Wide = @Vector(2, i64);
const Doubles = @Vector(2, f64);

/// Powers of two that bring every row below 2^50, and every sum below 2^62.
pub const Scale = struct {
    gradient: f64,
    hessian: f64,

    /// Rounds to nearest, but a positive hessian never to zero: its row must stay visible.
    pub inline fn convert(self: Scale, pair: Pair) Wide {
        return self.convertAll(2, pair);
    }

    /// The same for `count` values, which are pairs side by side.
    pub inline fn convertAll(self: Scale, comptime count: usize, values: @Vector(count, f32)) @Vector(count, i64) {
        const V = @Vector(count, f64);
        const scaled = @as(V, values) * std.simd.repeat(count, Doubles{ self.gradient, self.hessian });
        const least = @select(f64, scaled > @as(V, @splat(0)), std.simd.repeat(count, Doubles{ 0, 1 }), scaled);
        const shift: V = @splat(rounder);
        const shifted = @select(f64, scaled < least, least, scaled) + shift;
        return @as(@Vector(count, i64), @bitCast(shifted)) -% @as(@Vector(count, i64), @bitCast(shift));
    }
};

/// Says that every pair is a whole number under `scale`, and at most 2^`bits` in size. With 0 bits,
/// it says nothing.
pub const Grid = struct {
    bits: u8,
    scale: Scale,

    pub const most_bits = 16;

    /// One step of the grid, under the scale of the sums.
    pub fn step(self: Grid, sums: Scale) Wide {
        const steps = Doubles{ sums.gradient, sums.hessian } / Doubles{ self.scale.gradient, self.scale.hessian };
        return .{ std.math.lossyCast(i64, steps[0]), std.math.lossyCast(i64, steps[1]) };
    }

    /// How many rows a `Packed` can sum.
    pub fn packedRows(self: Grid) usize {
        return @as(usize, 1) << @intCast(30 - self.bits);
    }
};

/// Two sums that fit 32 bits each.
pub const Packed = i64;

/// `sums` has gradients and hessians side by side.
pub inline fn packAll(comptime count: usize, sums: @Vector(2 * count, i64)) @Vector(count, Packed) {
    const gradients, const hessians = std.simd.deinterlace(2, sums);
    return (gradients << @splat(32)) +% hessians;
}

pub inline fn unpack(sum: Packed) Wide {
    const low: i32 = @truncate(sum);
    return .{ (sum -% low) >> 32, low };
}

/// Such is the pair of a row that sampling has left out, or that weighs 0, where it may hold -0.
pub inline fn isZero(pair: Pair) bool {
    return @as(u64, @bitCast(pair)) & 0x7fff_ffff_7fff_ffff == 0;
}

pub inline fn add(sum: *Sum, term: Wide) void {
    sum.* = @as(Wide, sum.*) +% term;
}

pub fn combine(comptime how: enum { add, subtract }, sums: []Sum, terms: []const Sum) void {
    const together = 4;
    const Lanes = @Vector(2 * together, i64);
    var at: usize = 0;
    while (at + together <= sums.len) : (at += together) {
        const own: Lanes = @bitCast(sums[at..][0..together].*);
        const term: Lanes = @bitCast(terms[at..][0..together].*);
        sums[at..][0..together].* = @bitCast(if (how == .add) own +% term else own -% term);
    }
    for (sums[at..], terms[at..]) |*sum, term| add(sum, if (how == .add) term else -%@as(Wide, term));
}

test "conversion rounds to nearest even, and keeps a tiny hessian" {
    const scale: Scale = .{ .gradient = 4, .hessian = 2 };
    try std.testing.expectEqual(Wide{ -2, 3 }, scale.convert(.{ -0.625, 1.4 }));
    try std.testing.expectEqual(Wide{ 0, 1 }, scale.convert(.{ 1e-9, 1e-9 }));
    try std.testing.expectEqual(Wide{ 1 << 50, 0 }, scale.convert(.{ 0x1p48, 0 }));
}
