//! Accelerated failure time: log(time) = margin + sigma · noise, and a time lies between two bounds.
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const special = @import("../special.zig");
const V = simd.V;
const splat = simd.splat;
const select = simd.select;
const one = splat(1);

pub const Noise = enum { normal, logistic, extreme };

/// The noise at one bound. `slope` and `curvature` are the derivatives of the log density.
const Point = struct {
    z: V,
    below: V,
    above: V,
    density: V,
    slope: V,
    curvature: V,

    fn at(noise: Noise, time: V, margin: V, sigma: V) Point {
        // An open bound is infinite. At this distance it has no density either, and stays a number.
        const z = simd.atMost(simd.atLeast((math.log(time) - margin) / sigma, splat(-700)), splat(700));
        switch (noise) {
            .normal => {
                const tail = special.normalTail(@abs(z));
                const below = select(z < splat(0), tail, one - tail);
                const above = select(z < splat(0), one - tail, tail);
                return .{ .z = z, .below = below, .above = above, .density = special.normalDensity(z), .slope = -z, .curvature = -one };
            },
            .logistic => {
                const below = math.sigmoid(z);
                const above = math.sigmoid(-z);
                const density = below * above;
                return .{ .z = z, .below = below, .above = above, .density = density, .slope = above - below, .curvature = splat(-2) * density };
            },
            .extreme => {
                const w = math.exp(z);
                const above = math.exp(-w);
                const below = select(w < splat(1e-5), w - splat(0.5) * w * w, one - above);
                return .{ .z = z, .below = below, .above = above, .density = w * above, .slope = one - w, .curvature = -w };
            },
        }
    }
};

/// Taken from the nearer tail, where it does not cancel.
fn chanceBetween(low: Point, high: Point) V {
    return select(low.z > splat(0), low.above - high.above, high.below - low.below);
}

pub fn loss(noise: Noise, margin: V, lower: V, upper: V, sigma: V) V {
    const low: Point = .at(noise, lower, margin, sigma);
    const high: Point = .at(noise, upper, margin, sigma);
    const likelihood = select(lower == upper, low.density / (sigma * lower), chanceBetween(low, high));
    return -math.log(simd.atLeast(likelihood, splat(1e-12)));
}

/// Clipped as XGBoost clips them.
pub fn derivatives(noise: Noise, margin: V, lower: V, upper: V, sigma: V) [2]V {
    const low: Point = .at(noise, lower, margin, sigma);
    const high: Point = .at(noise, upper, margin, sigma);
    const chance = chanceBetween(low, high);
    const g = (high.density - low.density) / chance;
    const h = g * g - (high.density * high.slope - low.density * low.slope) / chance;
    // An interval too far out to have a chance acts as an exact time at its nearer bound.
    const interval = chance > splat(1e-280);
    const exact_g = select(low.z > splat(0), low.slope, high.slope);
    const exact_h = -select(low.z > splat(0), low.curvature, high.curvature);
    return .{
        simd.atMost(simd.atLeast(select(interval, g, exact_g) / sigma, splat(-15)), splat(15)),
        simd.atMost(simd.atLeast(select(interval, h, exact_h) / (sigma * sigma), splat(1e-16)), splat(15)),
    };
}
