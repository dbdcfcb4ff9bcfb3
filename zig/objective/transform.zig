//! Margins to predictions, and back.
const std = @import("std");
const abi = @import("../abi.zig");
const losses = @import("losses.zig");
const math = @import("../math.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const softmax = @import("softmax.zig");
const splat = simd.splat;

pub const Args = struct {
    function: enum { sigmoid, exp, log, softmax, argmax, step, sort, expectiles },
    columns: usize,
    /// Row-major.
    input: []const f32,
    /// The shape of `input`, which it may be. For argmax, another array with one value a row.
    output: []f32,
    threads: usize,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    try abi.require(args.columns > 0 and args.input.len % args.columns == 0);
    const rows = args.input.len / args.columns;
    try abi.require(args.output.len == if (args.function == .argmax) rows else args.input.len);
    const threads = parallel.threadsFor(args.threads, args.input.len);
    switch (args.function) {
        .argmax => parallel.ranges(threads, rows, parallel.rows_per_task, args, argmax),
        .sort => parallel.ranges(threads, rows, parallel.rows_per_task, args, sortRows),
        .expectiles => parallel.ranges(threads, rows, parallel.rows_per_task, args, addSteps),
        .softmax => {
            const spare = try scratch.alloc(simd.V, threads * args.columns);
            parallel.ranges(threads, rows, parallel.rows_per_task, .{ args, spare }, normalize);
        },
        else => parallel.ranges(threads, args.input.len, parallel.rows_per_task, args, eachCell),
    }
}

fn eachCell(args: *const Args, range: parallel.Range, _: usize) void {
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const cells: simd.Rows = .at(first, range.end);
        const x = cells.load(args.input, 1, 0);
        cells.store(args.output, 1, 0, switch (args.function) {
            .sigmoid => math.sigmoid(x),
            .step => simd.select(x > splat(0), splat(1), splat(0)),
            .exp => math.exp(x),
            .log => math.log(x),
            .softmax, .argmax, .sort, .expectiles => unreachable,
        });
    }
}

fn normalize(context: struct { *const Args, []simd.V }, range: parallel.Range, thread: usize) void {
    const args, const spare = context;
    const probabilities = spare[thread * args.columns ..][0..args.columns];
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const rows: simd.Rows = .at(first, range.end);
        softmax.probabilities(rows, args.input, probabilities);
        for (probabilities, 0..) |p, class| rows.store(args.output, args.columns, class, p);
    }
}

fn argmax(args: *const Args, range: parallel.Range, _: usize) void {
    for (range.start..range.end) |row| {
        const values = args.input[row * args.columns ..][0..args.columns];
        var best: usize = 0;
        for (values, 0..) |value, column| best = if (value > values[best]) column else best;
        args.output[row] = @floatFromInt(best);
    }
}

fn sortRows(args: *const Args, range: parallel.Range, _: usize) void {
    for (range.start..range.end) |row| {
        const values = args.output[row * args.columns ..][0..args.columns];
        @memmove(values, args.input[row * args.columns ..][0..args.columns]);
        std.sort.insertion(f32, values, {}, std.sort.asc(f32));
    }
}

fn addSteps(args: *const Args, range: parallel.Range, _: usize) void {
    var first = range.start;
    while (first < range.end) : (first += simd.lanes) {
        const rows: simd.Rows = .at(first, range.end);
        var prediction = splat(0);
        for (0..args.columns) |column| {
            const margin = rows.load(args.input, args.columns, column);
            prediction += if (column == 0) margin else losses.expectileStep(margin);
            rows.store(args.output, args.columns, column, prediction);
        }
    }
}
