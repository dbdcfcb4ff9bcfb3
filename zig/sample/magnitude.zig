//! How much a row matters to gradient-based sampling.
const Pair = @import("../fixed.zig").Pair;

/// XGBoost's weight of the hessian.
const lambda = 0.1;

/// The root of g² + lambda h², over all targets. `pairs` has `rows` pairs for each target.
pub inline fn of(pairs: []const Pair, rows: usize, row: usize) f64 {
    var sum: f64 = 0;
    var at = row;
    while (at < pairs.len) : (at += rows) {
        const g: f64, const h: f64 = .{ pairs[at][0], pairs[at][1] };
        sum += g * g + lambda * h * h;
    }
    return @sqrt(sum);
}
