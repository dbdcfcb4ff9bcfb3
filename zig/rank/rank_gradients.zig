//! LambdaMART: a logistic loss on pairs of rows of one group, each weighted by how much the metric
//! would change if the two swapped places.
const std = @import("std");
const abi = @import("../abi.zig");
const grouping = @import("groups.zig");
const math = @import("../math.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const Draw = @import("../sample/random.zig").Draw;
const Pair = @import("../fixed.zig").Pair;
const V = simd.V;
const splat = simd.splat;
const lanes = simd.lanes;

const Metric = enum { pairwise, ndcg, map };

pub const Args = struct {
    metric: Metric,
    groups: grouping.Groups,
    margins: []const f32,
    labels: []const f32,
    /// `topk` pairs each of the first `count` ranks with all later ones. `mean` pairs each row with
    /// `count` random rows of another label.
    method: enum { topk, mean },
    count: usize,
    draw: Draw,
    /// The number of the first row among those of all workers.
    first_row: u64,
    exponential_gain: bool,
    /// Whether to damp groups with large gradients, and pairs with distant scores.
    normalize_groups: bool,
    normalize_scores: bool,
    /// A factor on every group's weight.
    weight_scale: f64,
    pairs: []Pair,
    threads: usize,
};

/// By rank. For NDCG, `a` is the gain and `b` the discount. For MAP, swapping ranks i < j changes
/// the sum of precisions by a[i] + b[j]. `odds` is e to the score, less the highest.
const Field = enum { score, odds, label, a, b, g, h };
const Work = struct { ranking: grouping.Ranking, fields: std.EnumArray(Field, []f64), ranks: []u32 };
const Job = struct { args: *const Args, dcg: grouping.Dcg, works: []Work };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const rows = args.margins.len;
    try abi.require(args.labels.len == rows and args.pairs.len == rows and args.count > 0);
    const largest = try args.groups.check(rows);
    const threads = parallel.threadsFor(args.threads, rows * 64);
    const works = try scratch.alloc(Work, threads);
    for (works) |*work| {
        work.ranking = try .init(scratch, largest);
        work.ranks = try scratch.alloc(u32, largest);
        for (&work.fields.values) |*field| {
            field.* = try scratch.alloc(f64, largest + 2 * lanes);
            @memset(field.*, 0);
        }
    }
    const cutoff = if (args.method == .topk) args.count else largest;
    const job: Job = .{ .args = args, .dcg = try .init(scratch, largest, args.exponential_gain, cutoff), .works = works };
    parallel.ranges(threads, args.groups.weights.len, 16, &job, ofGroups);
}

fn ofGroups(job: *const Job, groups: parallel.Range, thread: usize) void {
    const args = job.args;
    const work = job.works[thread];
    for (groups.start..groups.end) |index| {
        var group: Group = .init(job, work, args.groups.of(index));
        if (args.method == .topk) group.pairTop() else group.pairRandomly(work);

        var factor = args.groups.weights[index] * args.weight_scale;
        if (args.normalize_groups and args.method == .mean) factor /= @floatFromInt(args.count);
        if (args.normalize_groups and args.method == .topk and group.pull > 0) {
            factor *= math.log(splat(1 + group.pull))[0] * std.math.log2e / group.pull;
        }
        for (group.ranking.by_score, 0..) |row, rank| {
            args.pairs[row] = .{ @floatCast(group.field(.g)[rank] * factor), @floatCast(group.field(.h)[rank] * factor) };
        }
    }
}

const Group = struct {
    args: *const Args,
    ranking: grouping.Ranking,
    fields: std.EnumArray(Field, []f64),
    /// One over the ideal DCG, or over the number of relevant rows.
    scale: f64 = 1,
    by_distance: bool = false,
    /// Twice the sum of the pairs' gradients.
    pull: f64 = 0,
    /// Whether `odds` is in range. It then spares each pair an exponential.
    by_odds: bool = false,

    fn init(job: *const Job, work: Work, rows: []const u32) Group {
        const args = job.args;
        var self: Group = .{ .args = args, .ranking = work.ranking.of(rows, args.margins, args.labels), .fields = work.fields };
        var relevant: f64 = 0;
        var reciprocals: f64 = 0;
        for (self.ranking.by_score, 0..) |row, rank| {
            const label = args.labels[row];
            const place: f64 = @floatFromInt(rank + 1);
            self.field(.score)[rank] = args.margins[row];
            self.field(.label)[rank] = label;
            self.field(.g)[rank] = 0;
            self.field(.h)[rank] = 0;
            const map = args.metric == .map;
            self.field(.a)[rank] = if (map) (relevant + 1 - label) / place - reciprocals else job.dcg.gain(label);
            self.field(.b)[rank] = if (map) reciprocals - (relevant + label) / place else job.dcg.discounts[rank];
            relevant += label;
            reciprocals += label / place;
        }
        const ideal = if (args.metric == .map) relevant else job.dcg.of(self.ranking.by_label, args.labels);
        self.scale = if (ideal > 0) 1 / ideal else 0;
        self.by_distance = args.normalize_scores and self.field(.score)[0] != self.field(.score)[rows.len - 1];
        self.by_odds = self.field(.score)[0] - self.field(.score)[rows.len - 1] < 300;
        var first: usize = 0;
        while (self.by_odds and first < rows.len) : (first += lanes) {
            self.field(.odds)[first..][0..lanes].* = math.exp(self.load(.score, first) - splat(self.field(.score)[0]));
        }
        return self;
    }

    inline fn field(self: *const Group, comptime name: Field) []f64 {
        return self.fields.get(name);
    }

    fn pairTop(self: *Group) void {
        const size = self.ranking.by_score.len;
        for (0..@min(size, self.args.count)) |first| self.pair(first, first + 1, size);
    }

    fn pairRandomly(self: *Group, work: Work) void {
        const by_score = self.ranking.by_score;
        const size = by_score.len;
        // The ranks in the order of their labels: those of another label are then two runs.
        const ranks = work.ranks[0..size];
        const labels: []f32 = @ptrCast(self.ranking.by_label);
        for (ranks, labels, by_score, 0..) |*rank, *label, row, i| {
            rank.* = @intCast(i);
            label.* = self.args.labels[row];
        }
        grouping.sortFalling(ranks, labels, self.ranking.room);
        const stream = self.args.draw.stream();
        var start: usize = 0;
        while (start < size) {
            var end = start + 1;
            while (end < size and labels[ranks[end]] == labels[ranks[start]]) end += 1;
            const others = size - (end - start);
            if (others > 0) for (ranks[start..end]) |rank| for (0..self.args.count) |sample| {
                const chance = stream.at((self.args.first_row + by_score[rank]) *% self.args.count +% sample);
                const pick = @min(@as(usize, @intFromFloat(chance * @as(f64, @floatFromInt(others)))), others - 1);
                const other = ranks[if (pick < start) pick else pick + end - start];
                self.pair(@min(rank, other), @max(rank, other), @max(rank, other) + 1);
            };
            start = end;
        }
    }

    /// Pairs rank `first` with the ranks from `start` to `end`.
    fn pair(self: *Group, first: usize, start: usize, end: usize) void {
        switch (self.args.metric) {
            inline else => |metric| if (self.by_odds) self.pairAs(metric, true, first, start, end) else self.pairAs(metric, false, first, start, end),
        }
    }

    inline fn pairAs(shared: *Group, comptime metric: Metric, comptime by_odds: bool, first: usize, start: usize, end: usize) void {
        const self = shared.*;
        var own: std.EnumArray(Field, V) = undefined;
        inline for (.{ .score, .odds, .label, .a, .b }) |name| own.set(name, splat(self.field(name)[first]));
        var sum_g, var sum_h, var sum_pull = [_]V{splat(0)} ** 3;
        var later = start;
        while (later < end) : (later += lanes) {
            const label_gap = own.get(.label) - self.load(.label, later);
            const score_gap = own.get(.score) - self.load(.score, later);
            var change = switch (metric) {
                .pairwise => splat(1),
                .ndcg => @abs((own.get(.a) - self.load(.a, later)) * (own.get(.b) - self.load(.b, later))) * splat(self.scale),
                .map => @abs(own.get(.a) + self.load(.b, later)) * splat(self.scale),
            };
            if (self.by_distance) change /= @abs(score_gap) + splat(0.01);
            const better = label_gap > splat(0);
            const misordered = if (by_odds)
                simd.select(better, self.load(.odds, later), own.get(.odds)) / (own.get(.odds) + self.load(.odds, later))
            else
                math.sigmoid(simd.select(better, -score_gap, score_gap));

            const counts = (label_gap != splat(0)) & (std.simd.iota(f64, lanes) < splat(@floatFromInt(@as(u32, @intCast(end - later)))));
            const pull = simd.select(counts, misordered * change, splat(0));
            const h = simd.select(counts, splat(2) * simd.atLeast(misordered * (splat(1) - misordered), splat(1e-16)) * change, splat(0));
            const g = simd.select(better, pull, -pull);
            self.field(.g)[later..][0..lanes].* = self.load(.g, later) + g;
            self.field(.h)[later..][0..lanes].* = self.load(.h, later) + h;
            sum_g += g;
            sum_h += h;
            sum_pull += pull;
        }
        self.field(.g)[first] -= simd.sum(sum_g);
        self.field(.h)[first] += simd.sum(sum_h);
        shared.pull += 2 * simd.sum(sum_pull);
    }

    inline fn load(self: *const Group, comptime name: Field, first: usize) V {
        return self.field(name)[first..][0..lanes].*;
    }
};
