//! Sorts a short list of distinct keys, as those of a query group or a categorical feature are.
const std = @import("std");

/// Up to here, comparing all with all costs less than the wrong guesses of a sort that branches.
const most_counted = 256;
const lanes = 8;
const Keys = @Vector(lanes, i64);

pub fn distinct(keys: []u64) void {
    if (keys.len > most_counted) return std.mem.sortUnstable(u64, keys, {}, std.sort.asc(u64));
    // x86 compares signed integers.
    const sign = 1 << 63;
    var room: [most_counted]i64 = undefined;
    const signed = room[0..std.mem.alignForward(usize, keys.len, lanes)];
    for (signed, 0..) |*own, i| own.* = @bitCast(keys[@min(i, keys.len - 1)] ^ sign);
    var first: usize = 0;
    while (first < keys.len) : (first += lanes) {
        const own: Keys = signed[first..][0..lanes].*;
        var places: Keys = @splat(0);
        for (signed[0..keys.len]) |other| places -%= @select(i64, own > @as(Keys, @splat(other)), @as(Keys, @splat(-1)), @as(Keys, @splat(0)));
        inline for (0..lanes) |lane| keys[@intCast(places[lane])] = @as(u64, @bitCast(own[lane])) ^ sign;
    }
}

test "lists of every length come out as the standard sort gives them" {
    var random: std.Random.DefaultPrng = .init(1);
    var keys: [most_counted + 2]u64 = undefined;
    for (0..keys.len) |len| {
        for (keys[0..len]) |*key| key.* = random.next();
        var expected = keys;
        std.mem.sort(u64, expected[0..len], {}, std.sort.asc(u64));
        distinct(keys[0..len]);
        try std.testing.expectEqualSlices(u64, expected[0..len], keys[0..len]);
    }
}
