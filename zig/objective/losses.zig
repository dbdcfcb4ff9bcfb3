//! The gradient and hessian, by the margin, of each loss that looks at one output at a time.
const std = @import("std");
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const special = @import("../special.zig");
const V = simd.V;
const splat = simd.splat;
const select = simd.select;
const one = splat(1);

pub const least_hessian = splat(1e-16);

/// What shapes the loss of one output. Each loss says which of the two it reads.
pub const Shape = struct { parameter: V, scale: V };

pub inline fn squared(margin: V, label: V, _: Shape) [2]V {
    return .{ margin - label, one };
}

pub inline fn squared_log(margin: V, label: V, _: Shape) [2]V {
    const shifted = simd.atLeast(margin + one, splat(1e-6));
    const difference = math.log(shifted / (label + one));
    return .{ difference / shifted, simd.atLeast((one - difference) / (shifted * shifted), splat(1e-6)) };
}

/// The parameter is the slope.
pub inline fn pseudo_huber(margin: V, label: V, shape: Shape) [2]V {
    const relative = (margin - label) / shape.parameter;
    const root = @sqrt(one + relative * relative);
    return .{ (margin - label) / root, one / (root * root * root) };
}

/// Smoothed within `scale` of the label, with the curvature of a parabola that lies above the loss.
pub inline fn absolute(margin: V, label: V, shape: Shape) [2]V {
    const residual = margin - label;
    const norm = @sqrt(shape.scale * shape.scale + residual * residual);
    const curvature = select(norm > splat(0), shape.scale / norm, one);
    return .{ residual * curvature, curvature };
}

/// The parameter is the quantile. The kink is smoothed over a twenty-fifth of `scale`.
pub inline fn quantile(margin: V, label: V, shape: Shape) [2]V {
    const x = (margin - label) / (splat(0.04) * shape.scale);
    const slope = special.tanh(x);
    const ratio = select(@abs(x) < splat(1e-6), one, slope / x);
    const g = splat(0.5) * shape.scale * (slope + one - splat(2) * shape.parameter);
    const unfitted = shape.scale > splat(0);
    return .{ select(unfitted, g, splat(0)), select(unfitted, splat(12.5) * simd.atLeast(ratio, splat(3e-4)), splat(0)) };
}

/// The parameter is the expectile. This is one of them alone; see `ofExpectiles` for several.
pub inline fn expectile(margin: V, label: V, shape: Shape) [2]V {
    const side = select(margin >= label, one - shape.parameter, shape.parameter);
    return .{ side * (margin - label), side };
}

/// How far an expectile lies above the one before.
pub inline fn expectileStep(margin: V) V {
    return splat(1e-6) + special.softplus(margin);
}

pub inline fn logistic(margin: V, label: V, _: Shape) [2]V {
    const p = math.sigmoid(margin);
    return .{ p - label, simd.atLeast(p * (one - p), least_hessian) };
}

pub inline fn hinge(margin: V, label: V, _: Shape) [2]V {
    const sign = splat(2) * label - one;
    const inside = margin * sign < one;
    return .{ select(inside, -sign, splat(0)), select(inside, one, splat(std.math.floatMin(f32))) };
}

/// The parameter is max_delta_step, by which the hessian is raised to keep steps safe.
pub inline fn poisson(margin: V, label: V, shape: Shape) [2]V {
    return .{ math.exp(margin) - label, math.exp(margin + shape.parameter) };
}

pub inline fn gamma(margin: V, label: V, _: Shape) [2]V {
    const ratio = label * math.exp(-margin);
    return .{ one - ratio, ratio };
}

/// The parameter is the variance power.
pub inline fn tweedie(margin: V, label: V, shape: Shape) [2]V {
    const low = one - shape.parameter;
    const high = splat(2) - shape.parameter;
    const a = label * math.exp(low * margin);
    const b = math.exp(high * margin);
    return .{ b - a, high * b - low * a };
}
