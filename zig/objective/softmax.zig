//! Class probabilities from margins.
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const V = simd.V;

/// Fills `out`, one vector a class, with the probabilities of `rows`.
pub inline fn probabilities(rows: simd.Rows, margins: []const f32, out: []V) void {
    var highest = rows.load(margins, out.len, 0);
    for (out, 0..) |*margin, class| {
        margin.* = rows.load(margins, out.len, class);
        highest = simd.atLeast(highest, margin.*);
    }
    var sum = simd.splat(0);
    for (out) |*value| {
        value.* = math.exp(value.* - highest);
        sum += value.*;
    }
    for (out) |*value| value.* /= sum;
}
