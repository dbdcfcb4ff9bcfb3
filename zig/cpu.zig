//! Finds the best kernel build that this CPU and operating system can run.
const builtin = @import("builtin");

/// 0 for baseline (NEON on arm64), 1 for x86-64-v3 (AVX2), 2 for x86-64-v4 (AVX-512).
pub fn level() callconv(.c) i32 {
    if (builtin.cpu.arch != .x86_64) return 0;
    if (cpuid(0).eax < 7) return 0;
    // SSE3, SSSE3, FMA, CMPXCHG16B, SSE4.1, SSE4.2, MOVBE, POPCNT, XSAVE, OSXSAVE, AVX, F16C.
    if (!has(cpuid(1).ecx, &.{ 0, 9, 12, 13, 19, 20, 22, 23, 26, 27, 28, 29 })) return 0;
    const extended = cpuid(7).ebx;
    const saved = savedRegisters();
    // BMI1, AVX2, BMI2; LZCNT; the system saves the XMM and YMM registers.
    if (!has(extended, &.{ 3, 5, 8 }) or !has(cpuid(0x8000_0001).ecx, &.{5})) return 0;
    if (!has(saved, &.{ 1, 2 })) return 0;
    // AVX-512 F, DQ, CD, BW, VL; the system saves the mask and ZMM registers.
    return if (has(extended, &.{ 16, 17, 28, 30, 31 }) and has(saved, &.{ 5, 6, 7 })) 2 else 1;
}

fn has(register: u32, bits: []const u5) bool {
    for (bits) |bit| if (register >> bit & 1 == 0) return false;
    return true;
}

fn cpuid(leaf: u32) struct { eax: u32, ebx: u32, ecx: u32 } {
    var eax: u32 = undefined;
    var ebx: u32 = undefined;
    var ecx: u32 = undefined;
    asm volatile ("cpuid"
        : [_] "={eax}" (eax),
          [_] "={ebx}" (ebx),
          [_] "={ecx}" (ecx),
        : [_] "{eax}" (leaf),
          [_] "{ecx}" (@as(u32, 0)),
        : .{ .edx = true });
    return .{ .eax = eax, .ebx = ebx, .ecx = ecx };
}

fn savedRegisters() u32 {
    return asm volatile ("xgetbv"
        : [_] "={eax}" (-> u32),
        : [_] "{ecx}" (@as(u32, 0)),
        : .{ .edx = true });
}
