//! Cox's partial likelihood, with Breslow's rule for ties: its value, and its derivatives.
//!
//! A label is a time, negative when censored. Each event is weighed against all rows still at risk.
const std = @import("std");
const abi = @import("../abi.zig");
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const Pair = @import("../fixed.zig").Pair;

pub const Args = struct {
    /// The rows by rising time.
    order: []const u32,
    labels: []const f32,
    /// The logarithm of each row's hazard ratio.
    margins: []const f32,
    /// One a row, or empty. As in XGBoost, they scale the derivatives only.
    weights: []const f32,
    /// Empty when only the loss is wanted.
    pairs: []Pair,
    /// One number: minus the log likelihood, over the number of events.
    loss: []f64,
};

/// The sum of the hazards of some rows, as `scaled` · e^`highest`. Each risk set has a scale of its
/// own, because the margins of a well-fitted model lie further apart than any one scale can span.
const Risk = struct {
    highest: f64,
    scaled: f64,

    fn with(self: Risk, margin: f64) Risk {
        if (margin > self.highest) return .{ .highest = margin, .scaled = 1 + self.scaled * exp(self.highest - margin) };
        return .{ .highest = self.highest, .scaled = self.scaled + exp(margin - self.highest) };
    }
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const order = args.order;
    try abi.require(args.labels.len == order.len and args.margins.len == order.len and args.loss.len == 1);
    try abi.require(args.weights.len == 0 or args.weights.len == order.len);
    try abi.require(args.pairs.len == 0 or args.pairs.len == order.len);
    for (order) |row| try abi.require(row < order.len);

    // Summing from the end adds only positive terms, so late risk sets keep their precision.
    const at_risk = try scratch.alloc(Risk, order.len + 1);
    at_risk[order.len] = .{ .highest = -std.math.floatMax(f32), .scaled = 0 };
    for (0..order.len) |back| {
        const i = order.len - 1 - back;
        at_risk[i] = at_risk[i + 1].with(args.margins[order[i]]);
    }

    var events: f64 = 0;
    var loss: f64 = 0;
    // Over the events so far, the sums of 1 / risk and of its square, on the scale of `highest`.
    var highest = at_risk[0].highest;
    var first: f64 = 0;
    var second: f64 = 0;
    var start: usize = 0;
    while (start < order.len) {
        const time = @abs(args.labels[order[start]]);
        var end = start + 1;
        while (end < order.len and @abs(args.labels[order[end]]) == time) end += 1;
        if (at_risk[start].highest != highest) {
            const factor = exp(at_risk[start].highest - highest);
            first *= factor;
            second *= factor * factor;
            highest = at_risk[start].highest;
        }
        const risk = at_risk[start].scaled;
        const log_risk = math.log(simd.splat(risk))[0];
        for (order[start..end]) |row| if (args.labels[row] > 0) {
            events += 1;
            first += 1 / risk;
            second += 1 / (risk * risk);
            loss += log_risk + (highest - args.margins[row]);
        };
        if (args.pairs.len > 0) for (order[start..end]) |row| {
            const hazard = exp(args.margins[row] - highest);
            const weight: f64 = if (args.weights.len == 0) 1 else args.weights[row];
            const event: f64 = if (args.labels[row] > 0) 1 else 0;
            const h = @max(hazard * first - hazard * hazard * second, 0);
            args.pairs[row] = .{ @floatCast((hazard * first - event) * weight), @floatCast(h * weight) };
        };
        start = end;
    }
    args.loss[0] = loss / events;
}

fn exp(x: f64) f64 {
    return math.exp(simd.splat(x))[0];
}
