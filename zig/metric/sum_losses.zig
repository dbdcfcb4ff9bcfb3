//! The weighted sum of a loss over rows, and the sum of the weights.
const abi = @import("../abi.zig");
const math = @import("../math.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const total = @import("total.zig");
const V = simd.V;
const splat = simd.splat;

const Loss = enum { squared, log, mistake, class_log, class_mistake };

pub const Args = struct {
    loss: Loss,
    /// For `mistake`, the prediction above which a row counts as positive.
    parameter: f64,
    rows: usize,
    /// Row-major.
    predictions: []const f32,
    /// Row-major: one a row, or one for each prediction.
    labels: []const f32,
    /// One a row, or empty.
    weights: []const f32,
    /// The call adds to these two.
    totals: []total.Total,
    threads: usize,
};

const least_probability = splat(1e-16);

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    if (args.rows == 0) return;
    try abi.require(args.predictions.len > 0 and args.predictions.len % args.rows == 0);
    try abi.require(args.labels.len == args.rows or args.labels.len == args.predictions.len);
    try abi.require(args.totals.len == 2 and (args.weights.len == 0 or args.weights.len == args.rows));
    const threads = parallel.threadsFor(args.threads, args.predictions.len * 4);
    const parts = try total.perThread(scratch, threads, 2);
    parallel.ranges(threads, args.rows, parallel.rows_per_task, .{ args, parts }, sum);
    total.merge(args.totals, parts);
}

fn sum(context: struct { *const Args, []total.Total }, range: parallel.Range, thread: usize) void {
    const args, const parts = context;
    const outputs = args.predictions.len / args.rows;
    const targets = args.labels.len / args.rows;
    const by_class = args.loss == .class_log or args.loss == .class_mistake;
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const rows: simd.Rows = .at(first, range.end);
        const weight = rows.weights(args.weights);
        for (0..if (by_class) 1 else outputs) |output| {
            const label = rows.load(args.labels, targets, @min(output, targets - 1));
            const loss = if (by_class)
                ofClasses(args, rows, outputs, label)
            else
                ofOutput(args, rows.load(args.predictions, outputs, output), label);
            parts[2 * thread].addRows(rows, loss * weight);
            parts[2 * thread + 1].addRows(rows, weight);
        }
    }
}

fn ofOutput(args: *const Args, p: V, y: V) V {
    const one = splat(1);
    return switch (args.loss) {
        .squared => (p - y) * (p - y),
        .log => y * surprise(p) + (one - y) * surprise(one - p),
        .mistake => simd.select(p > splat(@as(f32, @floatCast(args.parameter))), one - y, y),
        .class_log, .class_mistake => unreachable,
    };
}

fn ofClasses(args: *const Args, rows: simd.Rows, classes: usize, label: V) V {
    var of_label = splat(0);
    var best = splat(-1);
    var best_class = splat(0);
    for (0..classes) |index| {
        const class = splat(@floatFromInt(index));
        const p = rows.load(args.predictions, classes, index);
        of_label = simd.select(label == class, p, of_label);
        best_class = simd.select(p > best, class, best_class);
        best = simd.atLeast(best, p);
    }
    if (args.loss == .class_log) return surprise(of_label);
    return simd.select(best_class == label, splat(0), splat(1));
}

fn surprise(probability: V) V {
    return -math.log(simd.atLeast(probability, least_probability));
}
