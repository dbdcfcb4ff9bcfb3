//! Query groups, and one group in the order of its scores.
const std = @import("std");
const abi = @import("../abi.zig");
const key = @import("../key.zig");
const math = @import("../math.zig");
const simd = @import("../simd.zig");
const sort = @import("../sort.zig");

pub const Groups = struct {
    /// The rows of each group in turn, rising within it.
    rows: []const u32,
    /// Where each group starts in `rows`, and where the last ends.
    starts: []const u32,
    /// One for each group.
    weights: []const f32,

    /// Returns the size of the largest group.
    pub fn check(self: Groups, rows: usize) abi.Error!usize {
        try abi.require(self.rows.len == rows and self.starts.len == self.weights.len + 1);
        for (self.rows) |row| try abi.require(row < rows);
        var largest: usize = 0;
        for (self.starts[0..self.weights.len], self.starts[1..]) |start, end| {
            try abi.require(start < end and end <= rows);
            largest = @max(largest, end - start);
        }
        return largest;
    }

    pub fn of(self: Groups, group: usize) []const u32 {
        return self.rows[self.starts[group]..self.starts[group + 1]];
    }
};

/// Sorts `items` by falling `values[item]`, ties by rising item. `room` is as long or longer.
pub fn sortFalling(items: []u32, values: []const f32, room: []u64) void {
    const keys = room[0..items.len];
    for (keys, items) |*out, item| out.* = @as(u64, ~key.fromFloat(values[item])) << 32 | item;
    sort.distinct(keys);
    for (keys, items) |sorted, *item| item.* = @truncate(sorted);
}

/// One thread's room for a group in two orders.
pub const Ranking = struct {
    by_score: []u32,
    by_label: []u32,
    room: []u64,

    pub fn init(scratch: abi.Scratch, largest: usize) abi.Error!Ranking {
        return .{
            .by_score = try scratch.alloc(u32, largest),
            .by_label = try scratch.alloc(u32, largest),
            .room = try scratch.alloc(u64, largest),
        };
    }

    pub fn of(self: Ranking, rows: []const u32, scores: []const f32, labels: []const f32) Ranking {
        const sorted: Ranking = .{ .by_score = self.by_score[0..rows.len], .by_label = self.by_label[0..rows.len], .room = self.room };
        @memcpy(sorted.by_score, rows);
        @memcpy(sorted.by_label, rows);
        sortFalling(sorted.by_score, scores, self.room);
        sortFalling(sorted.by_label, labels, self.room);
        return sorted;
    }
};

/// Discounted cumulative gain.
pub const Dcg = struct {
    /// 1 / log2(rank + 2), for ranks from 0.
    discounts: []const f64,
    exponential: bool,
    /// Ranks from this one on do not count.
    cutoff: usize,

    pub fn init(scratch: abi.Scratch, largest: usize, exponential: bool, cutoff: usize) abi.Error!Dcg {
        const discounts = try scratch.alloc(f64, largest + simd.lanes);
        var rank: usize = 0;
        while (rank < largest) : (rank += simd.lanes) {
            const ranks = std.simd.iota(f64, simd.lanes) + simd.splat(@floatFromInt(rank + 2));
            discounts[rank..][0..simd.lanes].* = simd.splat(std.math.ln2) / math.log(ranks);
        }
        return .{ .discounts = discounts, .exponential = exponential, .cutoff = cutoff };
    }

    pub fn gain(self: Dcg, label: f32) f64 {
        if (!self.exponential) return label;
        return @floatFromInt((@as(u64, 1) << std.math.lossyCast(u5, label)) - 1);
    }

    pub fn of(self: Dcg, order: []const u32, labels: []const f32) f64 {
        var sum: f64 = 0;
        for (order[0..@min(order.len, self.cutoff)], 0..) |row, rank| sum += self.gain(labels[row]) * self.discounts[rank];
        return sum;
    }
};
