//! Copies the gradient pairs of a random sample of rows, and zeroes those of the others.
const abi = @import("../abi.zig");
const magnitude = @import("magnitude.zig");
const parallel = @import("../parallel.zig");
const Draw = @import("random.zig").Draw;
const Pair = @import("../fixed.zig").Pair;

pub const Args = struct {
    draw: Draw,
    /// The number of the first row among those of all workers.
    first_row: u64,
    rows: usize,
    /// All rows of the first target, then of the second, and so on.
    pairs: []const Pair,
    /// The chance of each row, when `threshold` is 0.
    rate: f64,
    /// Otherwise a row's chance is its magnitude over this, and its pair is divided by its chance.
    threshold: f64,
    out: []Pair,
    threads: usize,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    if (args.rows == 0) return;
    try abi.require(args.pairs.len % args.rows == 0 and args.out.len == args.pairs.len);
    parallel.ranges(parallel.threadsFor(args.threads, args.pairs.len), args.rows, parallel.rows_per_task, args, sample);
}

fn sample(shared: *const Args, range: parallel.Range, _: usize) void {
    const args = shared.*;
    const stream = args.draw.stream();
    for (range.start..range.end) |row| {
        const by_gradient = args.threshold > 0;
        const chance = if (by_gradient) @min(magnitude.of(args.pairs, args.rows, row) / args.threshold, 1) else args.rate;
        const kept: u64 = @intFromBool(stream.at(args.first_row + row) < chance);
        var at = row;
        while (at < args.pairs.len) : (at += args.rows) {
            var pair = args.pairs[at];
            if (by_gradient) for (&pair) |*value| {
                value.* = @floatCast(value.* / chance);
            };
            args.out[at] = @bitCast(@as(u64, @bitCast(pair)) & (0 -% kept));
        }
    }
}
