//! The largest magnitudes among gradients and among hessians. A NaN outranks all numbers.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");

pub const Args = struct {
    /// Gradient, hessian, gradient, and so on.
    pairs: []const f32,
    /// The call raises these two.
    largest: []f32,
    threads: usize,
};

const width = 32;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.largest.len == 2 and args.pairs.len % 2 == 0);
    const threads = parallel.threadsFor(args.threads, args.pairs.len / 8);
    parallel.ranges(threads, args.pairs.len, 1 << 16, args, scan);
}

fn scan(args: *const Args, range: parallel.Range, _: usize) void {
    // Without its sign, the bits of a float order as its magnitude does.
    const bits: []const u32 = @ptrCast(args.pairs[range.start..range.end]);
    const Bits = @Vector(width, u32);
    var most: Bits = @splat(0);
    var at: usize = 0;
    while (at + width <= bits.len) : (at += width) {
        most = @max(most, @as(Bits, bits[at..][0..width].*) << @splat(1));
    }
    var largest: [2]u32 = .{ 0, 0 };
    for (@as([width]u32, most), 0..) |value, lane| largest[lane % 2] = @max(largest[lane % 2], value);
    for (bits[at..], 0..) |value, lane| largest[lane % 2] = @max(largest[lane % 2], value << 1);
    for (args.largest, largest) |*out, value| {
        _ = @atomicRmw(u32, @as(*u32, @ptrCast(out)), .Max, value >> 1, .monotonic);
    }
}
