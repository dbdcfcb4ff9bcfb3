//! The weighted sum of a ranking metric over groups, and the sum of the weights.
const std = @import("std");
const abi = @import("../abi.zig");
const grouping = @import("groups.zig");
const key = @import("../key.zig");
const parallel = @import("../parallel.zig");
const sort = @import("../sort.zig");
const total = @import("../metric/total.zig");
const Curve = @import("../metric/curve.zig").Curve;
const Ranking = grouping.Ranking;

pub const Args = struct {
    metric: enum { ndcg, map, precision, auc, aucpr },
    groups: grouping.Groups,
    predictions: []const f32,
    labels: []const f32,
    /// How many ranks count.
    cutoff: usize,
    exponential_gain: bool,
    /// The NDCG or MAP of a group with nothing relevant.
    without_relevant: f64,
    /// The call adds to these two.
    totals: []total.Total,
    threads: usize,
};

const Job = struct { args: *const Args, dcg: grouping.Dcg, rankings: []Ranking, parts: []total.Total };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    try abi.require(args.labels.len == args.predictions.len and args.totals.len == 2 and args.cutoff > 0);
    const largest = try args.groups.check(args.labels.len);
    const threads = parallel.threadsFor(args.threads, args.labels.len * 32);
    const job: Job = .{
        .args = args,
        .dcg = try .init(scratch, largest, args.exponential_gain, args.cutoff),
        .rankings = try scratch.alloc(Ranking, threads),
        .parts = try total.perThread(scratch, threads, 2),
    };
    for (job.rankings) |*ranking| ranking.* = try .init(scratch, largest);
    parallel.ranges(threads, args.groups.weights.len, 16, &job, sum);
    total.merge(args.totals, job.parts);
}

fn sum(job: *const Job, groups: parallel.Range, thread: usize) void {
    const args = job.args;
    for (groups.start..groups.end) |group| {
        const ranking = job.rankings[thread].of(args.groups.of(group), args.predictions, args.labels);
        const value = switch (args.metric) {
            .ndcg => ndcg(job, ranking),
            .map, .precision => precision(args, ranking),
            .auc => orderedPairs(args, ranking),
            .aucpr => (Curve{ .order = ranking.by_score, .predictions = args.predictions, .labels = args.labels, .weights = &.{} }).area(.precision_recall)[0],
        };
        // As in XGBoost, the areas skip a group that has none, and weigh all others alike.
        if (value != value) continue;
        const weight: f64 = if (args.metric == .auc or args.metric == .aucpr) 1 else args.groups.weights[group];
        // XGBoost's NDCG leaves the weight off a group with nothing relevant, but not off the divisor.
        const unweighted = args.metric == .ndcg and args.labels[ranking.by_label[0]] == 0;
        job.parts[2 * thread].add(if (unweighted) value else value * weight);
        job.parts[2 * thread + 1].add(weight);
    }
}

fn ndcg(job: *const Job, ranking: Ranking) f64 {
    const ideal = job.dcg.of(ranking.by_label, job.args.labels);
    return if (ideal > 0) job.dcg.of(ranking.by_score, job.args.labels) / ideal else job.args.without_relevant;
}

fn precision(args: *const Args, ranking: Ranking) f64 {
    const counted = @min(args.cutoff, ranking.by_score.len);
    var hits: f64 = 0;
    var precisions: f64 = 0;
    for (ranking.by_score[0..counted], 1..) |row, place| {
        hits += args.labels[row];
        precisions += args.labels[row] * hits / @as(f64, @floatFromInt(place));
    }
    if (args.metric == .precision) return hits / @as(f64, @floatFromInt(counted));
    for (ranking.by_score[counted..]) |row| hits += args.labels[row];
    return if (hits > 0) precisions / @min(hits, @as(f64, @floatFromInt(args.cutoff))) else args.without_relevant;
}

/// XGBoost's AUC of a group: the share of all pairs that are predicted in the order of the labels,
/// where rows of equal label count in their given order.
fn orderedPairs(args: *const Args, ranking: Ranking) f64 {
    const rows = ranking.by_label;
    if (rows.len < 3) return std.math.nan(f64);
    // Each score carries its row's place by label. Sorted, equal scores lie in order of place.
    const keys = ranking.room[0..rows.len];
    for (keys, rows, 0..) |*out, row, place| out.* = @as(u64, ~key.fromFloat(args.predictions[row])) << 32 | place;
    sort.distinct(keys);
    // A Fenwick tree counts the places that have been passed. The order by score is no longer needed.
    const passed = ranking.by_score;
    @memset(passed, 0);
    var halves: u64 = 0;
    var ties: u64 = 0;
    for (keys, 0..) |own, i| {
        const place: u32 = @truncate(own);
        var at: usize = place;
        while (at > 0) : (at &= at - 1) halves += 2 * @as(u64, passed[at - 1]);
        at = place;
        while (at < passed.len) : (at |= at + 1) passed[at] += 1;
        // A pair of equal scores counts half.
        ties = if (i > 0 and keys[i - 1] >> 32 == own >> 32) ties + 1 else 0;
        halves -= ties;
    }
    return @as(f64, @floatFromInt(halves)) / @as(f64, @floatFromInt(rows.len * (rows.len - 1)));
}
