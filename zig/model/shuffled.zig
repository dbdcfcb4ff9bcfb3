//! The vector path for AVX2, which can look up bytes in a register, but not floats.
//!
//! Each level blends the ranks that its nodes read, and then compares only once. The limits and the
//! leaf values are looked up a byte at a time.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("forest.zig");
const simd = @import("../simd.zig");

pub const rows = 32;
const Bytes = simd.Bytes;
const Mask = @Vector(rows, bool);
/// The entries that one shuffle reaches.
const reach = 16;
const reach_levels = 4;

/// A forest's limits, and each byte of its table entries, as arrays of their own.
pub const Planes = struct {
    limits: []i8,
    tables: [4][]i8,

    pub fn init(scratch: abi.Scratch, forest: layout.Forest) abi.Error!Planes {
        const size = forest.tables.len;
        try abi.require(forest.steps.len == size and size % reach == 0);
        var self: Planes = undefined;
        self.limits = try scratch.alloc(i8, size);
        for (&self.tables) |*plane| plane.* = try scratch.alloc(i8, size);
        var at: usize = 0;
        while (at < size) : (at += reach) {
            for (self.limits[at..][0..reach], forest.steps[at..][0..reach]) |*limit, step| limit.* = @bitCast(@as(u8, @truncate(step.limit)));
            const words: @Vector(reach, i32) = @bitCast(forest.tables[at..][0..reach].*);
            inline for (self.tables, 0..) |plane, byte| plane[at..][0..reach].* = @as(@Vector(reach, i8), @truncate(words >> @splat(8 * byte)));
        }
        return self;
    }
};

/// The table entry that each row reaches in the `depth` levels that start at `first`. The rows'
/// ranks lie at the steps' offsets in `ranks`.
pub inline fn entries(comptime depth: u32, planes: *const Planes, all_steps: []const layout.Step, first: usize, ranks: []const u8) @Vector(rows, u32) {
    @setEvalBranchQuota(100_000);
    const steps = all_steps[first..];
    var rights: [depth]Mask = undefined;
    // The last turns taken, as the bits of a number.
    var turns: Bytes = @splat(0);
    inline for (0..depth) |level| {
        const limits = lookup(level, planes.limits[first + (1 << level) ..], &rights, turns);
        rights[level] = ranksBelow(level, 1, steps, ranks, &rights) > limits;
        turns = turns +% turns -% @select(i8, rights[level], @as(Bytes, @splat(-1)), @as(Bytes, @splat(0)));
    }
    // A shuffle gives zero where the top bit is set.
    if (depth == 8) turns &= @splat(reach - 1);
    var bytes: [4]Bytes = undefined;
    inline for (&bytes, planes.tables) |*byte, plane| byte.* = lookup(depth, plane[first..], &rights, turns);
    return join(bytes);
}

/// Words from their four bytes. The compiler's own choice of shuffles takes three times as many.
inline fn join(bytes: [4]Bytes) @Vector(rows, u32) {
    var words: [2][2]simd.Words = undefined;
    inline for (.{ "vpunpcklbw", "vpunpckhbw" }, 0..) |unpack, i| {
        const low, const high = .{ apply(unpack, bytes[0], bytes[1]), apply(unpack, bytes[2], bytes[3]) };
        const front: simd.Words = @bitCast(apply("vpunpcklwd", low, high));
        const back: simd.Words = @bitCast(apply("vpunpckhwd", low, high));
        words[0][i] = @shuffle(u32, front, back, [_]i32{ 0, 1, 2, 3, -1, -2, -3, -4 });
        words[1][i] = @shuffle(u32, front, back, [_]i32{ 4, 5, 6, 7, -5, -6, -7, -8 });
    }
    return @bitCast(words);
}

inline fn apply(comptime instruction: []const u8, a: Bytes, b: Bytes) Bytes {
    return asm (instruction ++ " %[b], %[a], %[out]"
        : [out] "=x" (-> Bytes),
        : [a] "x" (a),
          [b] "x" (b),
    );
}

/// Each row's rank at its node `levels` below `node`, where it takes the turns in `rights`.
inline fn ranksBelow(comptime levels: u32, comptime node: usize, steps: []const layout.Step, ranks: []const u8, rights: []const Mask) Bytes {
    if (levels == 0) return @bitCast(ranks[steps[node].ranks..][0..rows].*);
    const left = ranksBelow(levels - 1, 2 * node, steps, ranks, rights[1..]);
    return @select(i8, rights[0], ranksBelow(levels - 1, 2 * node + 1, steps, ranks, rights[1..]), left);
}

/// Each row's entry among 2^`levels`.
inline fn lookup(comptime levels: u32, table: []const i8, rights: []const Mask, turns: Bytes) Bytes {
    if (levels > reach_levels) {
        const left = lookup(levels - 1, table, rights[1..], turns);
        return @select(i8, rights[0], lookup(levels - 1, table[1 << (levels - 1) ..], rights[1..], turns), left);
    }
    return simd.shuffle(std.simd.repeat(reach, @as(@Vector(1 << levels, i8), table[0 .. 1 << levels].*)), turns);
}
