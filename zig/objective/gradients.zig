//! The weighted gradient pair of every row and output.
const abi = @import("../abi.zig");
const aft = @import("aft.zig");
const math = @import("../math.zig");
const losses = @import("losses.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const softmax = @import("softmax.zig");
const Pair = @import("../fixed.zig").Pair;
const splat = simd.splat;

pub const Args = struct {
    loss: enum { squared, logistic, softmax, squared_log, pseudo_huber, absolute, quantile, expectile, hinge, poisson, gamma, tweedie, expectiles, aft },
    rows: usize,
    outputs: usize,
    /// Row-major.
    margins: []const f32,
    /// Row-major: one a row, or one for each output. For `aft`, a lower and an upper bound.
    labels: []const f32,
    /// One a row, or empty.
    weights: []const f32,
    /// A factor on the weight of labels that are exactly 1.
    positive_weight: f64,
    /// The parameter and the scale of each output, as losses.zig reads them; or empty. For `aft`,
    /// the scale is sigma.
    shapes: []const [2]f64,
    noise: aft.Noise,
    /// All rows of the first output, then of the second, and so on.
    pairs: []Pair,
    threads: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const cells = args.rows * args.outputs;
    try abi.require(args.margins.len == cells and args.pairs.len == cells);
    if (args.loss == .aft) {
        try abi.require(args.outputs == 1 and args.labels.len == 2 * args.rows);
    } else try abi.require(args.labels.len == args.rows or args.labels.len == cells);
    try abi.require(args.shapes.len == 0 or args.shapes.len == args.outputs);
    try abi.require(args.weights.len == 0 or args.weights.len == args.rows);
    const threads = parallel.threadsFor(args.threads, cells);
    switch (args.loss) {
        .aft => parallel.ranges(threads, args.rows, 1024, args, ofBounds),
        inline .softmax, .expectiles => |loss| {
            const spare = try scratch.alloc(simd.V, threads * args.outputs);
            parallel.ranges(threads, args.rows, parallel.rows_per_task, .{ args, spare }, if (loss == .softmax) ofSoftmax else ofExpectiles);
        },
        inline else => |loss| {
            const Loss = Separable(@field(losses, @tagName(loss)));
            parallel.ranges(threads, args.rows, parallel.rows_per_task, args, Loss.of);
        },
    }
}

fn Separable(comptime derivatives: anytype) type {
    return struct {
        fn of(shared: *const Args, range: parallel.Range, _: usize) void {
            const args = shared.*;
            const targets = args.labels.len / args.rows;
            for (0..args.outputs) |output| {
                const shape = shapeOf(shared, output);
                var first = range.start;
                while (first < range.end) : (first += simd.lanes) {
                    const rows: simd.Rows = .at(first, range.end);
                    const label = rows.load(args.labels, targets, @min(output, targets - 1));
                    const g, const h = derivatives(rows.load(args.margins, args.outputs, output), label, shape);
                    const weight = rows.weights(args.weights) * simd.select(label == splat(1), splat(args.positive_weight), splat(1));
                    rows.storePairs(args.pairs[output * args.rows ..], g * weight, h * weight);
                }
            }
        }
    };
}

fn ofSoftmax(context: struct { *const Args, []simd.V }, range: parallel.Range, thread: usize) void {
    const args = context[0].*;
    const probabilities = context[1][thread * args.outputs ..][0..args.outputs];
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const rows: simd.Rows = .at(first, range.end);
        const label = rows.load(args.labels, 1, 0);
        const weight = rows.weights(args.weights);
        softmax.probabilities(rows, args.margins, probabilities);
        for (probabilities, 0..) |p, class| {
            const g = simd.select(label == splat(@floatFromInt(class)), p - splat(1), p);
            const h = splat(2) * p * (splat(1) - p) * weight;
            // A row without weight must stay without hessian.
            const floor = simd.select(weight > splat(0), losses.least_hessian, splat(0));
            rows.storePairs(args.pairs[class * args.rows ..], g * weight, simd.atLeast(h, floor));
        }
    }
}

/// Each output after the first is a positive step from the one before, so that expectiles never
/// cross. An output's margin thus moves its own expectile and all above it.
fn ofExpectiles(context: struct { *const Args, []simd.V }, range: parallel.Range, thread: usize) void {
    const args = context[0];
    const predictions = context[1][thread * args.outputs ..][0..args.outputs];
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const rows: simd.Rows = .at(first, range.end);
        const weight = rows.weights(args.weights);
        for (predictions, 0..) |*prediction, output| {
            const margin = rows.load(args.margins, args.outputs, output);
            prediction.* = if (output == 0) margin else predictions[output - 1] + losses.expectileStep(margin);
        }
        var sums: [2]simd.V = @splat(splat(0));
        for (0..args.outputs) |back| {
            const output = args.outputs - 1 - back;
            const own = losses.expectile(predictions[output], rows.load(args.labels, 1, 0), shapeOf(args, output));
            for (&sums, own) |*sum, term| sum.* += term * weight;
            const slope = if (output == 0) splat(1) else math.sigmoid(rows.load(args.margins, args.outputs, output));
            rows.storePairs(args.pairs[output * args.rows ..], slope * sums[0], slope * slope * sums[1]);
        }
    }
}

fn ofBounds(args: *const Args, range: parallel.Range, _: usize) void {
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const rows: simd.Rows = .at(first, range.end);
        const lower, const upper = .{ rows.load(args.labels, 2, 0), rows.load(args.labels, 2, 1) };
        const g, const h = aft.derivatives(args.noise, rows.load(args.margins, 1, 0), lower, upper, shapeOf(args, 0).scale);
        rows.storePairs(args.pairs, g * rows.weights(args.weights), h * rows.weights(args.weights));
    }
}

fn shapeOf(args: *const Args, output: usize) losses.Shape {
    const parameter, const scale = if (args.shapes.len == 0) [2]f64{ 0, 0 } else args.shapes[output];
    return .{ .parameter = splat(parameter), .scale = splat(scale) };
}
