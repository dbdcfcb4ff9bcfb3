//! The weighted sum of a loss over rows, and the sum of the weights.
const abi = @import("../abi.zig");
const aft = @import("../objective/aft.zig");
const math = @import("../math.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const special = @import("../special.zig");
const total = @import("total.zig");
const V = simd.V;
const splat = simd.splat;

const Loss = enum {
    squared,
    log,
    mistake,
    class_log,
    class_mistake,
    squared_log,
    absolute,
    relative,
    pseudo_huber,
    poisson,
    gamma,
    gamma_deviance,
    tweedie,
    quantile,
    expectile,
    root,
    aft,
    inside,
};

pub const Args = struct {
    loss: Loss,
    /// One for each output, or empty: the threshold, slope, power, quantile, expectile or sigma. For
    /// `root`, which is the root of the absolute error, a factor on the output's weight.
    parameters: []const f64,
    noise: aft.Noise,
    rows: usize,
    /// Row-major.
    predictions: []const f32,
    /// Row-major: one a row, or one for each prediction. For `aft` and `inside`, whose predictions
    /// are margins, a lower and an upper bound.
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
    if (args.loss == .aft or args.loss == .inside) {
        try abi.require(args.predictions.len == args.rows and args.labels.len == 2 * args.rows);
    } else try abi.require(args.labels.len == args.rows or args.labels.len == args.predictions.len);
    try abi.require(args.parameters.len == 0 or args.parameters.len == args.predictions.len / args.rows);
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
        for (0..if (by_class) 1 else outputs) |output| {
            const parameter = splat(if (args.parameters.len == 0) 0 else args.parameters[output]);
            const weight = rows.weights(args.weights) * if (args.loss == .root) parameter else splat(1);
            const label = rows.load(args.labels, targets, @min(output, targets - 1));
            const p = rows.load(args.predictions, outputs, output);
            const loss = switch (args.loss) {
                .class_log, .class_mistake => ofClasses(args, rows, outputs, label),
                .aft => aft.loss(args.noise, p, label, rows.load(args.labels, 2, 1), parameter),
                .inside => simd.select((math.exp(p) >= label) & (math.exp(p) <= rows.load(args.labels, 2, 1)), splat(1), splat(0)),
                else => ofOutput(args.loss, p, label, parameter),
            };
            parts[2 * thread].addRows(rows, loss * weight);
            parts[2 * thread + 1].addRows(rows, weight);
        }
    }
}

fn ofOutput(loss: Loss, p: V, y: V, parameter: V) V {
    const one = splat(1);
    const side = simd.select(p >= y, one - parameter, parameter);
    switch (loss) {
        .squared => return square(p - y),
        .squared_log => return square(math.log((one + p) / (one + y))),
        .absolute => return @abs(p - y),
        .root => return @sqrt(@abs(p - y)),
        .relative => return @abs((p - y) / y),
        .pseudo_huber => return square(parameter) * (@sqrt(one + square((p - y) / parameter)) - one),
        .quantile => return side * @abs(p - y),
        .expectile => return side * square(p - y),
        .log => return y * surprise(p) + (one - y) * surprise(one - p),
        .mistake => return simd.select(p > parameter, one - y, y),
        .poisson => return special.logGamma(y + one) + simd.atLeast(p, least_probability) + y * surprise(p),
        .gamma => {
            const mean = simd.atLeast(p, splat(1e-6));
            return y / mean + math.log(mean);
        },
        .gamma_deviance => {
            const ratio = (y + splat(1e-6)) / (p + splat(1e-6));
            return splat(2) * (ratio - one - math.log(ratio));
        },
        .tweedie => {
            const low = one - parameter;
            const high = splat(2) - parameter;
            return math.exp(high * math.log(p)) / high - y * math.exp(low * math.log(p)) / low;
        },
        .class_log, .class_mistake, .aft, .inside => unreachable,
    }
}

fn square(x: V) V {
    return x * x;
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
