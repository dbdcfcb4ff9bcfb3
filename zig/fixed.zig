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
        const scaled = @as(Doubles, @as(@Vector(2, f32), pair)) * Doubles{ self.gradient, self.hessian };
        const least = @select(f64, scaled > Doubles{ 0, 0 }, Doubles{ 0, 1 }, scaled);
        const shift: Doubles = @splat(rounder);
        const shifted = @select(f64, scaled < least, least, scaled) + shift;
        return @as(Wide, @bitCast(shifted)) -% @as(Wide, @bitCast(shift));
    }
};

/// Such is the pair of a row that sampling has left out, or that weighs 0, where it may hold -0.
pub inline fn isZero(pair: Pair) bool {
    return @as(u64, @bitCast(pair)) & 0x7fff_ffff_7fff_ffff == 0;
}

pub inline fn add(sum: *Sum, term: Wide) void {
    sum.* = @as(Wide, sum.*) +% term;
}

test "conversion rounds to nearest even, and keeps a tiny hessian" {
    const scale: Scale = .{ .gradient = 4, .hessian = 2 };
    try std.testing.expectEqual(Wide{ -2, 3 }, scale.convert(.{ -0.625, 1.4 }));
    try std.testing.expectEqual(Wide{ 0, 1 }, scale.convert(.{ 1e-9, 1e-9 }));
    try std.testing.expectEqual(Wide{ 1 << 50, 0 }, scale.convert(.{ 0x1p48, 0 }));
}
