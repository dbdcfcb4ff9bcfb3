//! The weighted sum of one column of a matrix, and the sum of the weights.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const total = @import("total.zig");

pub const Args = struct {
    /// Row-major.
    values: []const f32,
    columns: usize,
    column: usize,
    /// One a row, or empty.
    weights: []const f32,
    /// The call adds to these two.
    totals: []total.Total,
    threads: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    try abi.require(args.column < args.columns and args.totals.len == 2);
    const rows = args.values.len / args.columns;
    try abi.require(args.weights.len == 0 or args.weights.len == rows);
    const threads = parallel.threadsFor(args.threads, rows);
    const parts = try total.perThread(scratch, threads, 2);
    parallel.ranges(threads, rows, parallel.rows_per_task, .{ args, parts }, sum);
    total.merge(args.totals, parts);
}

fn sum(context: struct { *const Args, []total.Total }, range: parallel.Range, thread: usize) void {
    const args, const parts = context;
    for (range.start..range.end) |row| {
        const weight: f64 = if (args.weights.len == 0) 1 else args.weights[row];
        parts[2 * thread].add(args.values[row * args.columns + args.column] * weight);
        parts[2 * thread + 1].add(weight);
    }
}
