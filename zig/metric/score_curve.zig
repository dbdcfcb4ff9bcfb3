//! AUC, the area under the precision-recall curve, or AMS, over all rows.
const abi = @import("../abi.zig");
const curves = @import("curve.zig");

pub const Args = struct {
    kind: curves.Kind,
    curve: curves.Curve,
    /// For `significance`, the share of rows to select.
    share: f32,
    /// The score, and for an area the weight of the positives.
    out: []f64,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const curve = args.curve;
    const rows = curve.order.len;
    try abi.require(curve.predictions.len == rows and curve.labels.len == rows and args.out.len == 2);
    try abi.require(curve.weights.len == 0 or curve.weights.len == rows);
    for (curve.order) |row| try abi.require(row < rows);
    args.out[0..2].* = if (args.kind == .significance) .{ curve.significance(args.share), 0 } else curve.area(args.kind);
}
