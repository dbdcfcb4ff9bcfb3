//! Floats as unsigned integers in the same order, so that they can be sorted by counting.
const std = @import("std");

const largest = std.math.floatMax(f32);
const sign: u32 = 1 << 31;
pub const zero = sign;

/// An infinity counts as the largest finite value, which keeps every cut finite. -0 counts as 0.
pub inline fn fromFloat(value: f32) u32 {
    return fromFloats(1, .{value})[0];
}

pub inline fn fromFloats(comptime lanes: usize, values: @Vector(lanes, f32)) @Vector(lanes, u32) {
    const Floats = @Vector(lanes, f32);
    const Keys = @Vector(lanes, u32);
    const most: Floats = @splat(largest);
    const finite = @select(f32, values > most, most, @select(f32, values < -most, -most, values));
    const bits: Keys = @bitCast(finite + @as(Floats, @splat(0)));
    return bits ^ (@as(Keys, @splat(sign)) | -%(bits >> @splat(31)));
}

pub inline fn toFloat(key: u32) f32 {
    return @bitCast(key ^ (sign | (key >> 31) -% 1));
}

test "keys keep the order of floats, and turn back into them" {
    const values = [_]f32{ -largest, -1, -1e-45, 0, 1e-45, 0.5, 1, largest };
    for (values[1..], values[0 .. values.len - 1]) |value, before| {
        try std.testing.expect(fromFloat(before) < fromFloat(value));
    }
    for (values) |value| try std.testing.expectEqual(value, toFloat(fromFloat(value)));
    try std.testing.expectEqual(zero, fromFloat(-0.0));
    try std.testing.expectEqual(fromFloat(largest), fromFloat(std.math.inf(f32)));
}
