//! Sixteen lookups at once in a small table.
const simd = @import("../simd.zig");

pub const Floats = @Vector(16, f32);
pub const Indices = @Vector(16, u32);

extern fn @"llvm.x86.avx512.permvar.sf.512"(Floats, Indices) Floats;
extern fn @"llvm.x86.avx512.vpermi2var.ps.512"(Floats, Indices, Floats) Floats;

/// The least size of a table.
pub const least = 16;

/// `table[index % size]`, where `size` is a power of two. AVX-512 keeps the table in registers.
pub inline fn lookup(comptime size: usize, table: *const [size]f32, indices: Indices) Floats {
    if (!simd.has_avx512) {
        var values: Floats = undefined;
        inline for (0..16) |lane| values[lane] = table[indices[lane] % size];
        return values;
    }
    if (size == 16) return @"llvm.x86.avx512.permvar.sf.512"(table.*, indices);
    if (size == 32) return @"llvm.x86.avx512.vpermi2var.ps.512"(table[0..16].*, indices, table[16..].*);
    const half = size / 2;
    const upper = indices & @as(Indices, @splat(half)) != @as(Indices, @splat(0));
    return @select(f32, upper, lookup(half, table[half..], indices), lookup(half, table[0..half], indices));
}
