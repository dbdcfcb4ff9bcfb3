//! The weight, score and hessian of nodes, from their sums.
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const gain = @import("gain.zig");

pub const Args = struct {
    rule: gain.Rule,
    sums: []const fixed.Sum,
    /// One for each sum, or empty.
    bounds: []const gain.Bounds,
    leaves: []extern struct { weight: f64, score: f64, hessian: f64 },
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.leaves.len == args.sums.len);
    try abi.require(args.bounds.len == 0 or args.bounds.len == args.sums.len);
    for (args.sums, args.leaves, 0..) |sum, *out, i| {
        const leaf = args.rule.leaf(.all(sum), gain.boundsAt(args.bounds, i));
        out.* = .{ .weight = leaf.weight[0], .score = leaf.score[0], .hessian = leaf.hessian[0] };
    }
}
