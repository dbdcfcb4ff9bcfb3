//! Sorts keys eight at a time. It needs AVX2, and is not stable.
const std = @import("std");
const radix = @import("radix.zig");
const simd = @import("../simd.zig");
const Words = simd.Words;

const lanes = 8;
/// A network sorts up to this many vectors.
const most_vectors = 16;
const padding: Words = @splat(std.math.maxInt(u32));

/// `spare` is as long as `keys`.
pub fn sort(keys: []u32, spare: []u32) void {
    sortInto(keys, spare, keys, 2 * std.math.log2_int(usize, keys.len + 1));
}

/// `out` is one of `keys` and `spare`. Where the pivots are so poor that `depth` runs out, the
/// radix sort takes over.
fn sortInto(keys: []u32, spare: []u32, out: []u32, depth: usize) void {
    if (keys.len < lanes or depth == 0) {
        radix.sort(.{ .keys = keys, .rows = &.{} }, .{ .keys = spare, .rows = &.{} });
        if (out.ptr != keys.ptr) @memcpy(out, keys);
        return;
    }
    inline for (.{ most_vectors / 4, most_vectors / 2, most_vectors }) |vectors| {
        if (keys.len <= vectors * lanes) return sortFew(vectors, keys, out);
    }
    const pivot = pivotOf(keys);
    var low = partition(keys, spare, pivot);
    if (low == keys.len) {
        // The pivot is the greatest key, so its copies are in place once they come last.
        low = if (pivot == 0) 0 else partition(keys, spare, pivot - 1);
        if (low > 0 and out.ptr != spare.ptr) @memcpy(out[low..], spare[low..]);
        if (low == 0 and out.ptr != keys.ptr) @memcpy(out, keys);
    } else sortInto(spare[low..], keys[low..], out[low..], depth - 1);
    sortInto(spare[0..low], keys[0..low], out[0..low], depth - 1);
}

/// The median of the medians of three times three keys.
fn pivotOf(keys: []const u32) u32 {
    const step = keys.len / 9;
    var medians: [3]u32 = undefined;
    for (&medians, 0..) |*own, i| own.* = median(keys[i * step], keys[(i + 3) * step], keys[(i + 6) * step]);
    return median(medians[0], medians[1], medians[2]);
}

fn median(a: u32, b: u32, c: u32) u32 {
    return @max(@min(a, b), @min(@max(a, b), c));
}

/// For each set of lanes, the order that puts them last.
const orders = table: {
    @setEvalBranchQuota(10_000);
    var all: [1 << lanes]Words = undefined;
    for (&all, 0..) |*out, set| {
        var order: [lanes]u32 = undefined;
        var next = [2]usize{ 0, lanes - @popCount(@as(u8, set)) };
        for (0..lanes) |lane| {
            order[next[set >> lane & 1]] = lane;
            next[set >> lane & 1] += 1;
        }
        out.* = order;
    }
    break :table all;
};

/// Fills `to` with the keys up to `pivot` and then the others. Returns how many the first are.
fn partition(keys: []const u32, to: []u32, pivot: u32) usize {
    var low: usize = 0;
    var high = to.len;
    // The odd keys go first. The gap is then whole vectors, and no store reaches past it.
    var at = keys.len % lanes;
    for (keys[0..at]) |key| {
        to[low] = key;
        to[high - 1] = key;
        low += @intFromBool(key <= pivot);
        high -= @intFromBool(key > pivot);
    }
    while (at < keys.len) : (at += lanes) {
        const some: Words = keys[at..][0..lanes].*;
        const above: u8 = @bitCast(some > @as(Words, @splat(pivot)));
        const ordered = simd.permute(some, orders[above]);
        to[low..][0..lanes].* = ordered;
        to[high - lanes ..][0..lanes].* = ordered;
        high -= @popCount(above);
        low += lanes - @as(usize, @popCount(above));
    }
    return low;
}

/// A bitonic network. Place `i` is in vector `i % vectors`, so most steps stay within their lanes.
noinline fn sortFew(comptime vectors: usize, keys: []const u32, out: []u32) void {
    @setEvalBranchQuota(100_000);
    var all: [vectors]Words = undefined;
    inline for (&all, 0..) |*some, i| {
        // A load that would pass the end moves back, and pads the lanes that it then repeats.
        const at: usize = @min(i * lanes, keys.len - lanes);
        const fresh = std.simd.iota(i32, lanes) >= @as(@Vector(lanes, i32), @splat(@intCast(i * lanes - at)));
        some.* = @select(u32, fresh, @as(Words, keys[at..][0..lanes].*), padding);
    }
    comptime var size = 2;
    inline while (size <= vectors * lanes) : (size *= 2) {
        all = exchange(vectors, all, size - 1, size / 2);
        comptime var distance = size / 4;
        inline while (distance > 0) : (distance /= 2) all = exchange(vectors, all, distance, distance);
    }
    const sorted: [vectors * lanes]u32 = std.simd.interlace(all);
    @memcpy(out, sorted[0..out.len]);
}

/// Compares each place `i` with `i ^ flip`. The one that has the bit `upper` takes the greater key.
inline fn exchange(comptime vectors: usize, all: [vectors]Words, comptime flip: usize, comptime upper: usize) [vectors]Words {
    const Lanes = @Vector(lanes, i32);
    const lane = comptime std.simd.iota(i32, lanes);
    var next: [vectors]Words = undefined;
    inline for (&next, all, 0..) |*out, own, i| {
        const other = @shuffle(u32, all[i ^ flip % vectors], undefined, lane ^ @as(Lanes, @splat(flip / vectors)));
        const places = lane * @as(Lanes, @splat(vectors)) + @as(Lanes, @splat(i));
        const greater = places & @as(Lanes, @splat(upper)) != @as(Lanes, @splat(0));
        out.* = @select(u32, greater, @max(own, other), @min(own, other));
    }
    return next;
}

test "keys are sorted wherever the depth runs out" {
    if (!simd.has_avx2) return error.SkipZigTest;
    var random: std.Random.DefaultPrng = .init(1);
    var keys: [1000]u32 = undefined;
    var spare: [keys.len]u32 = undefined;
    for (0..4) |depth| {
        for (&keys) |*key| key.* = @truncate(random.next());
        var expected = keys;
        std.mem.sort(u32, &expected, {}, std.sort.asc(u32));
        sortInto(&keys, &spare, &keys, depth);
        try std.testing.expectEqualSlices(u32, &expected, &keys);
    }
}
