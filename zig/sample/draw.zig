//! The random numbers of one purpose, for the indices 0, 1, 2 and so on.
const abi = @import("../abi.zig");
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const Draw = @import("random.zig").Draw;

pub const Args = struct {
    draw: Draw,
    /// `exponential` is minus the logarithm of `uniform`.
    distribution: enum { uniform, exponential },
    out: []f64,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const stream = args.draw.stream();
    var first: usize = 0;
    while (first < args.out.len) : (first += simd.lanes) {
        var values: [simd.lanes]f64 = undefined;
        for (&values, first..) |*value, index| value.* = stream.at(index);
        if (args.distribution == .exponential) values = -math.log(values);
        const count = @min(simd.lanes, args.out.len - first);
        @memcpy(args.out[first..][0..count], values[0..count]);
    }
}
