//! The best split of one node on one feature, from its bins.
//!
//! Every kind of split becomes a list of running sums, which one vector loop then scores.
const std = @import("std");
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const gain = @import("gain.zig");
const key = @import("../key.zig");
const simd = @import("../simd.zig");
const sort = @import("../sort.zig");
const Nodes = @import("search_nodes.zig").Nodes;
const Sum = fixed.Sum;
const Wide = fixed.Wide;
const lanes = simd.lanes;

pub const Best = struct {
    score: f64 = gain.no_gain,
    /// Which running sum makes the split.
    position: usize = 0,
    /// Whether the rows with a missing value join that sum.
    with_missing: bool = false,
};

/// The bins of one feature in one node. Those of the next target lie `stride` further on.
pub const Bins = struct {
    sums: []Sum,
    count: usize,
    stride: usize,

    pub inline fn at(self: Bins, target: usize, bin: usize) *Sum {
        return &self.sums[target * self.stride + bin];
    }
};

/// One thread's working memory.
pub const Search = struct {
    nodes: Nodes,
    node: usize = 0,
    /// Running sums; those of the next target lie `stride` further on.
    g: []i64,
    h: []i64,
    stride: usize,
    /// How many bins are listed in `order`.
    count: usize = 0,
    /// The bins in the order of the running sums, in the low half. The high half is a sort key.
    order: []u64,
    missing: []Sum,

    pub fn init(scratch: abi.Scratch, nodes: Nodes, most_bins: usize) abi.Error!Search {
        // The last vector may read past the last sum; the rest keeps threads on separate lines.
        const stride = most_bins + 1 + 2 * lanes;
        const sums = try scratch.alloc(i64, 2 * nodes.targets * stride);
        simd.clear(sums);
        return .{
            .nodes = nodes,
            .g = sums[0 .. sums.len / 2],
            .h = sums[sums.len / 2 ..],
            .stride = stride,
            .order = try scratch.alloc(u64, stride),
            .missing = (try scratch.alloc(Sum, nodes.targets + lanes))[0..nodes.targets],
        };
    }

    /// The running sum is the left child: the first `position` bins that hold rows.
    pub fn thresholds(self: *Search, bins: Bins, direction: i8) Best {
        if (self.nodes.targets == 1) self.accumulateOccupied(bins) else {
            self.count = 0;
            for (0..bins.count) |index| {
                var occupied = false;
                for (0..self.nodes.targets) |target| occupied |= !isEmpty(bins.at(target, index).*);
                self.order[self.count] = index;
                self.count += @intFromBool(occupied);
            }
            self.accumulate(bins);
        }
        var best: Best = .{};
        if (self.count == 0) return best;
        const has_missing = for (self.missing) |sum| {
            if (!isEmpty(sum)) break true;
        } else false;
        // In wide sparse data, most features are zero for every row of a node.
        if (self.count == 1 and !has_missing) return best;
        self.sweep(&best, 1, self.count + 1, false, direction);
        if (has_missing) self.sweep(&best, 0, self.count, true, direction);
        return best;
    }

    /// The sum is the right child: the category `position` alone.
    pub fn oneHot(self: *Search, bins: Bins) Best {
        for (0..self.nodes.targets) |target| {
            var present: Sum = .{ 0, 0 };
            for (0..bins.count) |category| {
                self.store(target, category, bins.at(target, category).*);
                fixed.add(&present, bins.at(target, category).*);
            }
            self.missing[target] = self.total(target) -% @as(Wide, present);
        }
        var best: Best = .{};
        for (0..bins.count) |category| {
            self.sweep(&best, category, category + 1, false, 0);
            self.sweep(&best, category, category + 1, true, 0);
        }
        return best;
    }

    /// The running sum is the right child: the `position` categories of lowest weight. One of the
    /// children has fewer than `limit` categories.
    pub fn partitions(self: *Search, bins: Bins, limit: usize) Best {
        self.count = bins.count;
        self.sortByWeight(bins);
        self.accumulate(bins);
        const reach = @min(limit, bins.count);
        var best: Best = .{};
        self.sweep(&best, 1, reach, false, 0);
        self.sweep(&best, bins.count + 1 - reach, bins.count, true, 0);
        return best;
    }

    pub fn bin(self: *const Search, position: usize) u32 {
        return @truncate(self.order[position]);
    }

    /// The sum that `best` stands for.
    pub fn side(self: *const Search, best: Best, target: usize) Wide {
        const at = target * self.stride + best.position;
        const sum: Wide = .{ self.g[at], self.h[at] };
        return if (best.with_missing) sum +% @as(Wide, self.missing[target]) else sum;
    }

    pub inline fn total(self: *const Search, target: usize) Wide {
        return self.nodes.totals[self.node * self.nodes.targets + target];
    }

    inline fn store(self: *Search, target: usize, position: usize, sum: Sum) void {
        self.g[target * self.stride + position] = sum[0];
        self.h[target * self.stride + position] = sum[1];
    }

    /// Lists and sums the occupied bins in one pass. Small nodes have few.
    fn accumulateOccupied(self: *Search, bins: Bins) void {
        const g, const h, const order = .{ self.g, self.h, self.order };
        var running: Sum = .{ 0, 0 };
        var count: usize = 0;
        g[0] = 0;
        h[0] = 0;
        for (bins.sums[0..bins.count], 0..) |sum, index| {
            running = .{ running[0] +% sum[0], running[1] +% sum[1] };
            order[count] = index;
            g[count + 1] = running[0];
            h[count + 1] = running[1];
            count += @intFromBool(!isEmpty(sum));
        }
        self.count = count;
        self.missing[0] = self.total(0) -% @as(Wide, running);
    }

    fn accumulate(self: *Search, bins: Bins) void {
        for (0..self.nodes.targets) |target| {
            var running: Sum = .{ 0, 0 };
            self.store(target, 0, running);
            for (0..self.count) |position| {
                fixed.add(&running, bins.at(target, self.bin(position)).*);
                self.store(target, position + 1, running);
            }
            self.missing[target] = self.total(target) -% @as(Wide, running);
        }
    }

    /// Several targets are ordered by the projection of their weights on the node's.
    fn sortByWeight(self: *Search, bins: Bins) void {
        const rule = self.nodes.rule;
        var first: usize = 0;
        while (first < bins.count) : (first += lanes) {
            var weights = simd.splat(0);
            for (0..self.nodes.targets) |target| {
                var sums: gain.Sums = undefined;
                inline for (0..lanes) |lane| {
                    sums.g[lane], sums.h[lane] = bins.at(target, @min(first + lane, bins.count - 1)).*;
                }
                const axis = if (self.nodes.targets == 1) simd.splat(1) else rule.leaf(.all(self.total(target)), null).weight;
                weights += rule.leaf(sums, null).weight * axis;
            }
            for (@as([lanes]f64, weights), first..) |weight, category| {
                self.order[category] = @as(u64, key.fromFloat(@floatCast(weight))) << 32 | category;
            }
        }
        sort.distinct(self.order[0..bins.count]);
    }

    /// Scores the sums from `start` to `end`, and keeps the best if it beats `best`. As in XGBoost,
    /// a tie goes to the lowest position; with missing values, scanned downwards, to the highest.
    fn sweep(self: *const Search, best: *Best, start: usize, end: usize, comptime with_missing: bool, direction: i8) void {
        const plain = self.nodes.targets == 1 and self.nodes.bounds.len == 0 and self.nodes.rule.max_delta_step == 0;
        if (plain and direction == 0) {
            self.sweepAs(true, best, start, end, with_missing, 0);
        } else self.sweepAs(false, best, start, end, with_missing, direction);
    }

    inline fn sweepAs(self: *const Search, comptime plain: bool, best: *Best, start: usize, end: usize, comptime with_missing: bool, direction: i8) void {
        var rule = self.nodes.rule;
        if (plain) rule.max_delta_step = 0;
        const targets = if (plain) 1 else self.nodes.targets;
        var top = simd.splat(gain.no_gain);
        var top_positions = simd.splat(0);
        var positions = std.simd.iota(f64, lanes) + simd.splat(@floatFromInt(start));
        var first = start;
        while (first < end) : (first += lanes) {
            var candidates: gain.Candidates = .{};
            for (0..targets) |target| {
                const at = target * self.stride + first;
                var sums: gain.Sums = .{ .g = self.g[at..][0..lanes].*, .h = self.h[at..][0..lanes].* };
                if (with_missing) sums = sums.plus(.all(self.missing[target]));
                const bounds = if (plain) null else gain.boundsAt(self.nodes.bounds, self.node * targets + target);
                candidates.add(rule, sums, .all(self.total(target)), bounds, direction);
            }
            const scores = candidates.scores(rule, targets);
            const better = (if (with_missing) scores >= top else scores > top) & (positions < simd.splat(@floatFromInt(end)));
            top = simd.select(better, scores, top);
            top_positions = simd.select(better, positions, top_positions);
            positions += simd.splat(lanes);
        }
        const score = @reduce(.Max, top);
        if (score <= best.score) return;
        const tied = simd.select(top == simd.splat(score), top_positions, simd.splat(if (with_missing) 0 else 0x1p52));
        const position = @reduce(if (with_missing) .Max else .Min, tied);
        best.* = .{ .score = score, .position = @intFromFloat(position), .with_missing = with_missing };
    }
};

inline fn isEmpty(sum: Sum) bool {
    return sum[0] | sum[1] == 0;
}
