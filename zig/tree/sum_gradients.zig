//! The fixed-point sum of all gradient pairs.
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const parallel = @import("../parallel.zig");

pub const Args = struct {
    pairs: []const fixed.Pair,
    scale: fixed.Scale,
    /// The call adds to these two.
    sum: []i64,
    threads: usize,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.sum.len == 2);
    parallel.ranges(parallel.threadsFor(args.threads, args.pairs.len), args.pairs.len, 1 << 15, args, add);
}

fn add(args: *const Args, range: parallel.Range, _: usize) void {
    const together = 4;
    var sums: @Vector(2 * together, i64) = @splat(0);
    var at = range.start;
    while (at + together <= range.end) : (at += together) {
        sums +%= args.scale.convertAll(2 * together, @bitCast(args.pairs[at..][0..together].*));
    }
    var sum: fixed.Sum = .{ 0, 0 };
    for (@as([together]fixed.Sum, @bitCast(sums))) |part| fixed.add(&sum, part);
    for (args.pairs[at..range.end]) |pair| fixed.add(&sum, args.scale.convert(pair));
    for (args.sum, sum) |*out, term| _ = @atomicRmw(i64, out, .Add, term, .monotonic);
}
