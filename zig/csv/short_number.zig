//! The commonest decimals, such as -12.5, read as one vector. No branch depends on their length,
//! their sign or the place of their mark, since these vary from cell to cell.
const simd = @import("../simd.zig");
const tens = @import("plain_number.zig").tens;

const lanes = 16;
const Bytes = @Vector(lanes, u8);

/// A number that is read, but for its arithmetic.
pub const Fraction = struct {
    /// Its sixteen digits, in groups of four.
    fours: [4]u32,
    /// A power of ten, with the sign of the number.
    divisor: f64,

    /// A divisor above 1 comes with at most 15 digits, so only one of the two steps can round.
    pub inline fn value(self: Fraction) f64 {
        const halves: [2]u64 = @bitCast(self.fours);
        const high = halves[0] *% (10_000 << 32 | 1) >> 32;
        const low = halves[1] *% (10_000 << 32 | 1) >> 32;
        return @as(f64, @floatFromInt(@as(i64, @intCast(high * 100_000_000 + low)))) / self.divisor;
    }
};

/// The number that plain_number.zig finds in `text[start..end]`, or null where that has to decide.
/// It reads the 17 bytes before `end`.
pub inline fn parse(text: []const u8, start: usize, end: usize, mark: ?u8) ?Fraction {
    if (end <= lanes) return null;
    const negative = text[start] == '-';
    const length = end - start - @intFromBool(negative);
    if (length -% 1 >= lanes) return null;

    const digits = digitsBefore(text, end) & lastLanes(length);
    const others: u16 = @bitCast(digits > @as(Bytes, @splat(9)));
    // The lanes after the mark, or all of them.
    const after: usize = @clz(others);
    const marked = others != 0;
    if (marked) {
        if (others & (others - 1) != 0 or length == 1 or text[end - 1 - after] != mark) return null;
    } else if (@intFromBool(text[start] == '0') & @intFromBool(length > 1) != 0) return null;

    // The digits before the mark move up by one lane, and close the gap.
    const moved = digitsBefore(text, end - 1) & lastLanes(length - 1);
    const stays = lastLanes(after);
    return .{
        .fours = join((digits & stays) | (moved & ~stays)),
        .divisor = divisors[@intFromBool(negative)][after % lanes],
    };
}

const divisors: [2][lanes]f64 = .{ tens[0..lanes].*, -@as(@Vector(lanes, f64), tens[0..lanes].*) };

/// A digit becomes its value, and any other byte is above 9.
inline fn digitsBefore(text: []const u8, end: usize) Bytes {
    return simd.bytesAt(lanes, text, end - lanes) ^ @as(Bytes, @splat('0'));
}

const ramp: [2 * lanes]u8 = @as([lanes]u8, @splat(0)) ++ @as([lanes]u8, @splat(0xff));

inline fn lastLanes(count: usize) Bytes {
    return simd.bytesAt(lanes, &ramp, count);
}

/// Joins neighbouring digits into pairs, and then fours.
inline fn join(digits: Bytes) [4]u32 {
    const Pairs = @Vector(8, u16);
    const pairs = @as(Pairs, @bitCast(digits)) *% @as(Pairs, @splat(10 << 8 | 1)) >> @splat(8);
    const Fours = @Vector(4, u32);
    return @as(Fours, @bitCast(pairs)) *% @as(Fours, @splat(100 << 16 | 1)) >> @splat(16);
}
