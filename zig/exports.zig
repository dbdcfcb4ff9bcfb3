//! Exports every kernel for one CPU level. ffi/symbols.ts lists the same kernels.
const std = @import("std");
const abi = @import("abi.zig");
const level = @import("options").level;

pub const panic = abi.panic;

const kernels = .{
    .huge_pages = @import("huge_pages.zig"),
    .split_records = @import("csv/split_records.zig"),
    .scan_columns = @import("csv/scan_columns.zig"),
    .gather_columns = @import("sketch/gather_columns.zig"),
    .sort_columns = @import("sketch/sort_columns.zig"),
    .accumulate_weights = @import("sketch/accumulate_weights.zig"),
    .bin_rows = @import("sketch/bin_rows.zig"),
    .index_bins = @import("sketch/index_bins.zig"),
    .gradients = @import("objective/gradients.zig"),
    .transform = @import("objective/transform.zig"),
    .cox = @import("objective/cox.zig"),
    .rank_gradients = @import("rank/rank_gradients.zig"),
    .sum_rankings = @import("rank/sum_rankings.zig"),
    .score_curve = @import("metric/score_curve.zig"),
    .sum_losses = @import("metric/sum_losses.zig"),
    .sum_values = @import("metric/sum_values.zig"),
    .gradient_range = @import("tree/gradient_range.zig"),
    .sum_gradients = @import("tree/sum_gradients.zig"),
    .histograms = @import("tree/histograms.zig"),
    .subtract_histograms = @import("tree/subtract_histograms.zig"),
    .find_splits = @import("tree/find_splits.zig"),
    .node_weights = @import("tree/node_weights.zig"),
    .partition = @import("tree/partition.zig"),
    .add_leaves = @import("tree/add_leaves.zig"),
    .bundle_features = @import("grow/bundle_features.zig"),
    .grow_tree = @import("grow/grow_tree.zig"),
    .start_records = @import("exact/start_records.zig"),
    .find_exact_splits = @import("exact/find_exact_splits.zig"),
    .route_records = @import("exact/route_records.zig"),
    .add_node_values = @import("exact/add_node_values.zig"),
    .draw = @import("sample/draw.zig"),
    .sum_magnitudes = @import("sample/sum_magnitudes.zig"),
    .sample_rows = @import("sample/sample_rows.zig"),
    .round_gradients = @import("sample/round_gradients.zig"),
    .score = @import("model/score.zig"),
    .score_row = @import("model/score_row.zig"),
    .plan_trees = @import("explain/plan_trees.zig"),
    .explain = @import("explain/explain.zig"),
    .reduce = @import("reduce.zig"),
};

const signature = text: {
    @setEvalBranchQuota(1_000_000);
    var text: []const u8 = "";
    for (std.meta.fieldNames(@TypeOf(kernels))) |name| {
        text = text ++ name ++ abi.describe(@field(kernels, name).Args) ++ "\n";
    }
    break :text text;
};

/// 1 when the caller expects exactly these kernels and arguments; 0 when the library is stale.
fn matches(expected: [*]const u8, len: u32) callconv(.c) i32 {
    return @intFromBool(std.mem.eql(u8, expected[0..len], signature));
}

comptime {
    @export(&matches, .{ .name = "copse_matches_" ++ level });
    for (std.meta.fieldNames(@TypeOf(kernels))) |name| {
        @export(&abi.entry(@field(kernels, name)).call, .{ .name = "copse_" ++ name ++ "_" ++ level });
    }
}
