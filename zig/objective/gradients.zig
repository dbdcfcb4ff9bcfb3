//! The weighted gradient pair of every row and output.
const abi = @import("../abi.zig");
const losses = @import("losses.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const softmax = @import("softmax.zig");
const Pair = @import("../fixed.zig").Pair;
const splat = simd.splat;

pub const Args = struct {
    loss: enum { squared, logistic, softmax },
    rows: usize,
    outputs: usize,
    /// Row-major.
    margins: []const f32,
    /// Row-major: one a row, or one for each output.
    labels: []const f32,
    /// One a row, or empty.
    weights: []const f32,
    /// All rows of the first output, then of the second, and so on.
    pairs: []Pair,
    threads: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const cells = args.rows * args.outputs;
    try abi.require(args.margins.len == cells and args.pairs.len == cells);
    try abi.require(args.labels.len == args.rows or args.labels.len == cells);
    try abi.require(args.weights.len == 0 or args.weights.len == args.rows);
    const threads = parallel.threadsFor(args.threads, cells);
    switch (args.loss) {
        .softmax => {
            const spare = try scratch.alloc(simd.V, threads * args.outputs);
            parallel.ranges(threads, args.rows, parallel.rows_per_task, .{ args, spare }, ofSoftmax);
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
                var first = range.start;
                while (first < range.end) : (first += simd.lanes) {
                    const rows: simd.Rows = .at(first, range.end);
                    const label = rows.load(args.labels, targets, @min(output, targets - 1));
                    const g, const h = derivatives(rows.load(args.margins, args.outputs, output), label);
                    const weight = rows.weights(args.weights);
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
