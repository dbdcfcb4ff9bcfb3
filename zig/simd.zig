//! Vectors of doubles, and moving them to and from float32 arrays of any length and stride.
const builtin = @import("builtin");
const std = @import("std");

const is_x86 = builtin.cpu.arch == .x86_64;
pub const has_avx2 = is_x86 and std.Target.x86.featureSetHas(builtin.cpu.features, .avx2);
pub const has_avx512 = is_x86 and std.Target.x86.featureSetHas(builtin.cpu.features, .avx512f);

/// The same at every CPU level; narrower CPUs use several registers.
pub const lanes = 8;
pub const V = @Vector(lanes, f64);
pub const Mask = @Vector(lanes, bool);
const Floats = @Vector(lanes, f32);

pub inline fn splat(value: f64) V {
    return @splat(value);
}

pub inline fn select(mask: Mask, yes: V, no: V) V {
    return @select(f64, mask, yes, no);
}

// Unlike @max and @min, these are one instruction, agree on signed zeros on every CPU, and keep a
// NaN in `x`.
pub inline fn atLeast(x: V, bound: V) V {
    return select(x < bound, bound, x);
}

pub inline fn atMost(x: V, bound: V) V {
    return select(x > bound, bound, x);
}

/// Rounds to nearest. Before AVX-512, x86 has no such vector instruction: each half then goes into
/// the fraction of a double, and one addition rounds.
pub inline fn fromIntegers(integers: @Vector(lanes, i64)) V {
    if (!is_x86 or has_avx512) return @floatFromInt(integers);
    const Bits = @Vector(lanes, u64);
    const bits: Bits = @bitCast(integers);
    const high: V = @bitCast(bits >> @splat(32) ^ @as(Bits, @bitCast(splat(0x1p84 + 0x1p63))));
    const low: V = @bitCast(bits & @as(Bits, @splat(0xffff_ffff)) | @as(Bits, @bitCast(splat(0x1p52))));
    return (high - splat(0x1p84 + 0x1p63 + 0x1p52)) + low;
}

/// Zig links a memset of its own that stores a byte at a time; volatile keeps the compiler from it.
pub inline fn clear(integers: []i64) void {
    var at: usize = 0;
    while (at + lanes <= integers.len) : (at += lanes) {
        @as(*align(8) volatile @Vector(lanes, i64), @ptrCast(integers[at..][0..lanes])).* = @splat(0);
    }
    for (integers[at..]) |*integer| @as(*volatile i64, integer).* = 0;
}

/// Hides a value from the vectoriser, whose gathers are slower than plain loads.
pub inline fn scalar(value: anytype) @TypeOf(value) {
    return asm (""
        : [out] "=r" (-> @TypeOf(value)),
        : [in] "0" (value),
    );
}

/// One load. From an array, the compiler may build the vector a byte at a time.
pub inline fn bytesAt(comptime count: usize, bytes: []const u8, at: usize) @Vector(count, u8) {
    return @as(*align(1) const @Vector(count, u8), @ptrCast(bytes[at..][0..count])).*;
}

pub const Words = @Vector(8, u32);
extern fn @"llvm.x86.avx2.permd"(Words, Words) Words;

/// `table[index]` for each index below 8. It needs AVX2.
pub inline fn permute(table: Words, indices: Words) Words {
    return @"llvm.x86.avx2.permd"(table, indices);
}

pub const Bytes = @Vector(32, i8);
extern fn @"llvm.x86.avx2.pshuf.b"(Bytes, Bytes) Bytes;

/// `table[index % 16]` for each index, or 0 for a negative one. It needs AVX2.
pub inline fn shuffle(table: @Vector(16, i8), indices: Bytes) Bytes {
    return @"llvm.x86.avx2.pshuf.b"(std.simd.repeat(32, table), indices);
}

/// In one fixed order, whatever the width of the registers.
pub inline fn sum(x: V) f64 {
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

/// Up to `lanes` consecutive rows.
pub const Rows = struct {
    first: usize,
    count: usize,

    pub inline fn at(first: usize, end: usize) Rows {
        return .{ .first = first, .count = @min(lanes, end - first) };
    }

    /// One column of a row-major matrix. Lanes past the last row repeat it.
    pub inline fn load(self: Rows, matrix: []const f32, columns: usize, column: usize) V {
        if (columns == 1 and self.count == lanes) return @as(Floats, matrix[self.first..][0..lanes].*);
        var values: Floats = undefined;
        inline for (0..lanes) |lane| {
            values[lane] = matrix[(self.first + @min(lane, self.count - 1)) * columns + column];
        }
        return values;
    }

    /// The rows' weights, where an empty array means 1.
    pub inline fn weights(self: Rows, all: []const f32) V {
        return if (all.len == 0) splat(1) else self.load(all, 1, 0);
    }

    pub inline fn store(self: Rows, matrix: []f32, columns: usize, column: usize, values: V) void {
        const floats: [lanes]f32 = @as(Floats, @floatCast(values));
        if (columns == 1 and self.count == lanes) {
            matrix[self.first..][0..lanes].* = floats;
        } else for (floats[0..self.count], self.first..) |value, row| {
            matrix[row * columns + column] = value;
        }
    }

    /// Interleaves gradients and hessians.
    pub inline fn storePairs(self: Rows, pairs: [][2]f32, g: V, h: V) void {
        const order = [_]i32{ 0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6, -7, 7, -8 };
        const mixed = @shuffle(f32, @as(Floats, @floatCast(g)), @as(Floats, @floatCast(h)), order);
        const values: [lanes][2]f32 = @bitCast(mixed);
        if (self.count == lanes) {
            pairs[self.first..][0..lanes].* = values;
        } else @memcpy(pairs[self.first..][0..self.count], values[0..self.count]);
    }
};
