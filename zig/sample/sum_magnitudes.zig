//! The sum of the gradient magnitudes below a threshold, and the number of the others.
const abi = @import("../abi.zig");
const magnitude = @import("magnitude.zig");
const parallel = @import("../parallel.zig");
const total = @import("../metric/total.zig");
const Pair = @import("../fixed.zig").Pair;

pub const Args = struct {
    rows: usize,
    /// All rows of the first target, then of the second, and so on.
    pairs: []const Pair,
    threshold: f64,
    /// The call adds to these two.
    totals: []total.Total,
    threads: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    if (args.rows == 0) return;
    try abi.require(args.pairs.len % args.rows == 0 and args.totals.len == 2);
    const threads = parallel.threadsFor(args.threads, args.pairs.len);
    const parts = try total.perThread(scratch, threads, 2);
    parallel.ranges(threads, args.rows, parallel.rows_per_task, .{ args, parts }, sum);
    total.merge(args.totals, parts);
}

fn sum(context: struct { *const Args, []total.Total }, range: parallel.Range, thread: usize) void {
    const args, const parts = context;
    var others: f64 = 0;
    for (range.start..range.end) |row| {
        const size = magnitude.of(args.pairs, args.rows, row);
        if (size < args.threshold) parts[2 * thread].add(size) else others += 1;
    }
    parts[2 * thread + 1].add(others);
}
