//! Cox's partial likelihood, with Breslow's rule for ties: its value, and its derivatives.
//!
//! A label is a time, negative when censored. Each event is weighed against all rows still at risk.
const abi = @import("../abi.zig");
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const Pair = @import("../fixed.zig").Pair;

pub const Args = struct {
    /// The rows by rising time.
    order: []const u32,
    labels: []const f32,
    /// The hazard ratio of each row, up to a common factor.
    hazards: []const f32,
    /// One a row, or empty. As in XGBoost, they scale the derivatives only.
    weights: []const f32,
    /// By the logarithm of the hazard. Empty when only the loss is wanted.
    pairs: []Pair,
    /// One number: minus the log likelihood, over the number of events.
    loss: []f64,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const order = args.order;
    try abi.require(args.labels.len == order.len and args.hazards.len == order.len and args.loss.len == 1);
    try abi.require(args.weights.len == 0 or args.weights.len == order.len);
    try abi.require(args.pairs.len == 0 or args.pairs.len == order.len);
    for (order) |row| try abi.require(row < order.len);

    // Summing from the end adds only positive terms, so late risk sets keep their precision.
    const at_risk = try scratch.alloc(f64, order.len + 1);
    at_risk[order.len] = 0;
    for (0..order.len) |back| {
        const i = order.len - 1 - back;
        at_risk[i] = at_risk[i + 1] + args.hazards[order[i]];
    }

    var events: f64 = 0;
    var loss: f64 = 0;
    var first: f64 = 0;
    var second: f64 = 0;
    var start: usize = 0;
    while (start < order.len) {
        const time = @abs(args.labels[order[start]]);
        var end = start + 1;
        while (end < order.len and @abs(args.labels[order[end]]) == time) end += 1;
        const risk = at_risk[start];
        for (order[start..end]) |row| if (args.labels[row] > 0) {
            events += 1;
            first += 1 / risk;
            second += 1 / (risk * risk);
            loss -= math.log(simd.splat(args.hazards[row] / risk))[0];
        };
        if (args.pairs.len > 0) for (order[start..end]) |row| {
            const hazard: f64 = args.hazards[row];
            const weight: f64 = if (args.weights.len == 0) 1 else args.weights[row];
            const event: f64 = if (args.labels[row] > 0) 1 else 0;
            const h = @max(hazard * first - hazard * hazard * second, 0);
            args.pairs[row] = .{ @floatCast((hazard * first - event) * weight), @floatCast(h * weight) };
        };
        start = end;
    }
    args.loss[0] = loss / events;
}
