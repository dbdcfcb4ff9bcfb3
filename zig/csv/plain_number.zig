//! Decimal text to the nearest double.
const std = @import("std");

const longest = 64;

/// The powers of ten that a double holds exactly.
pub const tens = powersOf(f64, 10);
const fives = powersOf(u64, 5);

fn powersOf(comptime T: type, base: T) [23]T {
    var table: [23]T = @splat(1);
    for (1..table.len) |i| table[i] = table[i - 1] * base;
    return table;
}

/// The value of text such as -12.5e3, with `mark` before the fraction; without one, there is no
/// fraction. Null for all else, for very long text, and for a code such as 007.
pub inline fn parse(text: []const u8, mark: ?u8) ?f64 {
    if (text.len == 0 or text.len > longest) return null;
    const negative = text[0] == '-';
    const first: usize = @intFromBool(negative) | @intFromBool(text[0] == '+');
    var mantissa: u64 = 0;
    var at = digits(text, first, &mantissa);
    var count = at - first;
    if (at == text.len and count > 1 and text[0] == '0') return null;

    var exponent: i64 = 0;
    if (at < text.len and text[at] == mark) {
        const end = lastDigits(text, at + 1, &mantissa);
        count += end - (at + 1);
        exponent = -@as(i64, @intCast(end - (at + 1)));
        at = end;
    }
    if (count == 0) return null;
    if (at < text.len) exponent += exponentOf(text[at..]) orelse return null;

    if (count > 19 or @abs(exponent) >= tens.len) return general(text);
    const size = scaled(mantissa, exponent) orelse return general(text);
    // Signs are often random, and a branch on them would be mispredicted.
    return @bitCast(@as(u64, @bitCast(size)) | @as(u64, @intFromBool(negative)) << 63);
}

/// mantissa × 10^exponent, where one rounding can give it.
inline fn scaled(mantissa: u64, exponent: i64) ?f64 {
    const power = @abs(exponent);
    if (mantissa <= 1 << 53) {
        // Both operands are exact, so the one operation rounds correctly (Clinger, 1990).
        const whole: f64 = @floatFromInt(@as(i64, @intCast(mantissa)));
        return if (exponent <= 0) whole / tens[power] else whole * tens[power];
    }
    if (exponent >= 0) return null;
    // m / 10^p = m / 5^p / 2^p. The quotient has over 60 bits, and its last says if there are more.
    const divisor = fives[power];
    const shift: u7 = @as(u7, 62) + @clz(mantissa) - @clz(divisor);
    const dividend = @as(u128, mantissa) << shift;
    const quotient: u64 = @intCast(dividend / divisor);
    const inexact = @as(u64, @truncate(dividend)) != quotient *% divisor;
    const rounded: f64 = @floatFromInt(@as(i64, @intCast(quotient | @intFromBool(inexact))));
    return rounded * @as(f64, @bitCast((1023 - power - shift) << 52));
}

/// Appends the digits from `start` to `value`, which wraps, and returns where they end.
inline fn digits(text: []const u8, start: usize, value: *u64) usize {
    var at = start;
    while (at < text.len and text[at] -% '0' < 10) : (at += 1) value.* = value.* *% 10 +% (text[at] - '0');
    return at;
}

/// The same for digits that most likely run to the end, eight at a time and with no branch on how
/// many are left over.
inline fn lastDigits(text: []const u8, start: usize, value: *u64) usize {
    if (text.len < 8 or start == text.len) return digits(text, start, value);
    var at = start;
    while (text.len - at > 8) : (at += 8) {
        const eight = eightDigits(wordAt(text, at)) orelse return digits(text, at, value);
        value.* = value.* *% 100_000_000 +% eight;
    }
    const left = text.len - at;
    const kept = ~@as(u64, 0) << @intCast(64 - 8 * left);
    const rest = eightDigits(wordAt(text, text.len - 8) & kept) orelse return digits(text, at, value);
    value.* = value.* *% (fives[left] << @intCast(left)) +% rest;
    return text.len;
}

const each_byte = 0x0101_0101_0101_0101;

/// Eight bytes, in which a digit has become its value.
inline fn wordAt(text: []const u8, at: usize) u64 {
    return std.mem.readInt(u64, text[at..][0..8], .little) ^ '0' * each_byte;
}

/// Joins neighbours into pairs, fours and then all eight. Null if a byte is above 9.
inline fn eightDigits(word: u64) ?u64 {
    if ((word | (word +% 6 * each_byte)) & 0xf0 * each_byte != 0) return null;
    const pairs = (word * 10 + (word >> 8)) & 0x00ff_00ff_00ff_00ff;
    const fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    return (fours * 10_000 + (fours >> 32)) & 0xffff_ffff;
}

fn exponentOf(text: []const u8) ?i64 {
    if (text.len < 2 or text[0] | 0x20 != 'e') return null;
    const first: usize = if (text[1] == '-' or text[1] == '+') 2 else 1;
    var size: u64 = 0;
    if (first == text.len or text.len - first > 4 or digits(text, first, &size) < text.len) return null;
    return if (text[1] == '-') -@as(i64, @intCast(size)) else @intCast(size);
}

fn general(text: []const u8) ?f64 {
    var copy: [longest]u8 = undefined;
    for (text, copy[0..text.len]) |byte, *out| out.* = if (byte == ',') '.' else byte;
    return std.fmt.parseFloat(f64, copy[0..text.len]) catch null;
}
