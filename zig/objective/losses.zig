//! The gradient and hessian, by the margin, of each loss that looks at one output at a time.
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const V = simd.V;
const splat = simd.splat;

pub const least_hessian = splat(1e-16);

pub inline fn squared(margin: V, label: V) [2]V {
    return .{ margin - label, splat(1) };
}

pub inline fn logistic(margin: V, label: V) [2]V {
    const p = math.sigmoid(margin);
    return .{ p - label, simd.atLeast(p * (splat(1) - p), least_hessian) };
}
