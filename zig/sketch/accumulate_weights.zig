//! The running total of row weights along each sorted column.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const Columns = @import("columns.zig").Columns;

pub const Args = struct {
    columns: Columns,
    /// Whole numbers whose total is below 2^53, so that every sum is exact.
    weights: []const f64,
    /// For each key, the weight of its column up to and including it.
    totals: []f64,
    threads: usize,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const columns = args.columns;
    try columns.check();
    try abi.require(columns.rows.len == columns.keys.len and args.totals.len >= columns.keys.len);
    for (columns.starts, columns.ends) |start, end| {
        var last: u32 = 0;
        for (columns.rows[start..end]) |row| last = @max(last, row);
        try abi.require(start == end or last < args.weights.len);
    }
    const threads = parallel.threadsFor(args.threads, columns.keys.len);
    parallel.ranges(threads, columns.starts.len, columns.perTask(), args, accumulate);
}

fn accumulate(args: *const Args, range: parallel.Range, _: usize) void {
    for (range.start..range.end) |column| {
        const start = args.columns.starts[column];
        const end = args.columns.ends[column];
        var total: f64 = 0;
        for (args.columns.rows[start..end], args.totals[start..end]) |row, *out| {
            total += args.weights[row];
            out.* = total;
        }
    }
}
