//! Enumerates the splits of one sorted column for all nodes of a level at once.
//!
//! It works in three stages, each a short loop without long waits: gather a block of records, add
//! them to their nodes' running sums, and score the candidates that this yields as vectors.
const std = @import("std");
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const gain = @import("../tree/gain.zig");
const key = @import("../key.zig");
const search_nodes = @import("../tree/search_nodes.zig");
const simd = @import("../simd.zig");
const Record = @import("record.zig").Record;
const lanes = simd.lanes;
const inf = std.math.inf(f32);

pub const most_block_rows = 4096;
const buffered_candidates = 64;

pub const Best = struct {
    split: search_nodes.Split = .none,
    left: fixed.Sum = .{ 0, 0 },
    /// The keys below and above the threshold.
    keys: [2]u32 = .{ 0, 0 },
};

/// What a scan has passed of one node.
const Progress = struct { sum: fixed.Sum, last_key: u32, scan: u32 };

/// What all scanners share.
pub const Level = struct {
    nodes: search_nodes.Nodes,
    first_node: u32,
    features: usize,
    records: []const Record,
    block_rows: usize,
    absent_is_zero: bool,
};

/// One thread's working memory, and the best splits that it has found.
pub const Scanner = struct {
    level: Level align(std.atomic.cache_line),
    best: []Best,
    progress: []Progress,
    /// The nodes that this scan has met. Others keep the progress of an earlier scan.
    met: []u32,
    met_count: usize = 0,
    scans: u32 = 0,
    feature: usize = 0,
    /// Whether a column has named a row without a record, which ends its scan.
    strayed: bool = false,
    /// The passed side of each candidate, its node, and the keys on either side of it.
    g: [buffered_candidates]i64 = @splat(0),
    h: [buffered_candidates]i64 = @splat(0),
    node: [buffered_candidates]u32 = @splat(0),
    keys: [buffered_candidates][2]u32 = undefined,

    pub fn init(scratch: abi.Scratch, level: Level) abi.Error!Scanner {
        const count = level.nodes.count();
        // The spare entries keep the arrays of different threads on different cache lines.
        const self: Scanner = .{
            .level = level,
            .best = (try scratch.alloc(Best, count + 4))[0..count],
            .progress = (try scratch.alloc(Progress, count + 8))[0..count],
            .met = (try scratch.alloc(u32, count + 32))[0..count],
        };
        @memset(self.best, .{});
        @memset(self.progress, .{ .sum = .{ 0, 0 }, .last_key = 0, .scan = 0 });
        return self;
    }

    /// Scans rising with absent rows on the right, or falling with them on the left.
    pub fn scan(self: *Scanner, comptime rising: bool, feature: usize, keys: []const u32, rows: []const u32) void {
        self.scans += 1;
        self.feature = feature;
        self.met_count = 0;
        const records = self.level.records;
        var count: usize = 0;
        var block: [most_block_rows]Record = undefined;
        var first: usize = 0;
        // Without a block, each row's miss waits behind the sums and branches of the rows before.
        if (self.level.block_rows == 0) while (first < keys.len) : (first += 1) {
            const at = if (rising) first else keys.len - 1 - first;
            count = self.accumulate(rising, count, self.recordOf(records, rows[at]) orelse return, keys[at]);
        };
        while (first < keys.len) : (first += self.level.block_rows) {
            const gathered = block[0..@min(self.level.block_rows, keys.len - first)];
            // Gather first: the loads are independent, so their cache misses overlap.
            for (gathered, first..) |*record, i| {
                record.* = self.recordOf(records, rows[if (rising) i else keys.len - 1 - i]) orelse return;
            }
            for (gathered, first..) |record, i| {
                // The memory system would idle during the sums, so it starts on the next block.
                const ahead = @min(i + self.level.block_rows, keys.len - 1);
                @prefetch(records.ptr + rows[if (rising) ahead else keys.len - 1 - ahead], .{});
                count = self.accumulate(rising, count, record, keys[if (rising) i else keys.len - 1 - i]);
            }
        }
        // The last candidate of each node has all its present rows on one side.
        const beyond = if (self.level.absent_is_zero) key.zero else if (rising) past_all else before_all;
        for (self.met[0..self.met_count]) |node| count = self.propose(rising, count, node, self.progress[node], beyond);
        self.score(rising, count);
    }

    /// Follows the scans of a column's negative and then its positive values. Where a node has no
    /// row at zero, a split between the two lies midway between its own values, as on dense data.
    pub fn bridgeZero(self: *Scanner) void {
        for (self.met[0..self.met_count]) |node| {
            const best = &self.best[node];
            if (best.keys[1] != key.zero or best.split.feature != @as(f64, @floatFromInt(self.feature))) continue;
            const positives = self.progress[node];
            const nonzero = @as(fixed.Wide, best.left) +% @as(fixed.Wide, positives.sum);
            if (@reduce(.Or, nonzero != @as(fixed.Wide, self.level.nodes.totals[node]))) continue;
            best.keys[1] = positives.last_key;
            best.split.threshold = between(best.keys[0], best.keys[1]);
            best.split.default_left = if (0 < best.split.threshold) 1 else 0;
        }
    }

    /// A branch that is never taken costs less here than a pass of its own over the column.
    inline fn recordOf(self: *Scanner, records: []const Record, row: u32) ?Record {
        if (row >= records.len) {
            @branchHint(.cold);
            self.strayed = true;
            return null;
        }
        return records[row];
    }

    inline fn accumulate(self: *Scanner, comptime rising: bool, count: usize, record: Record, value: u32) usize {
        const node = record.node -% self.level.first_node;
        // A row is in a finished leaf, or left out of the sample.
        if (node >= self.progress.len or fixed.isZero(record.pair)) return count;
        const progress = &self.progress[node];
        if (progress.scan != self.scans) {
            @branchHint(.unlikely);
            progress.* = .{ .sum = .{ 0, 0 }, .last_key = value, .scan = self.scans };
            self.met[self.met_count] = node;
            self.met_count += 1;
        }
        const before = progress.*;
        const pair: fixed.Sum = self.level.nodes.rule.scale.convert(record.pair);
        progress.sum[0] = before.sum[0] +% pair[0];
        progress.sum[1] = before.sum[1] +% pair[1];
        progress.last_key = value;
        return self.propose(rising, count, node, before, value);
    }

    /// Buffers a split before `value`, unless that equals the last. Returns the new count.
    inline fn propose(self: *Scanner, comptime rising: bool, count: usize, node: u32, passed: Progress, value: u32) usize {
        self.g[count], self.h[count] = passed.sum;
        self.node[count] = node;
        self.keys[count] = .{ passed.last_key, value };
        const next = count + @intFromBool(value != passed.last_key);
        if (next < buffered_candidates) return next;
        self.score(rising, next);
        return 0;
    }

    noinline fn score(self: *Scanner, comptime rising: bool, count: usize) void {
        const nodes = self.level.nodes;
        var first: usize = 0;
        while (first < count) : (first += lanes) {
            var totals: gain.Sums = undefined;
            var to_beat: simd.V = undefined;
            var limits: [2]simd.V = undefined;
            inline for (self.node[first..][0..lanes], 0..) |node, lane| {
                totals.g[lane], totals.h[lane] = nodes.totals[node];
                to_beat[lane] = self.best[node].split.score;
            }
            if (nodes.bounds.len > 0) {
                inline for (self.node[first..][0..lanes], 0..) |node, lane| limits[0][lane], limits[1][lane] = nodes.bounds[node];
            }
            const passed: gain.Sums = .{ .g = self.g[first..][0..lanes].*, .h = self.h[first..][0..lanes].* };
            const left = if (rising) passed else totals.minus(passed);
            var candidates: gain.Candidates = .{};
            candidates.add(nodes.rule, left, totals, if (nodes.bounds.len > 0) limits else null, nodes.direction(self.feature));
            const scores = candidates.scores(nodes.rule, 1);
            if (!@reduce(.Or, scores > to_beat)) continue;

            const each: [lanes]f64 = scores;
            for (first..@min(first + lanes, count)) |index| self.consider(rising, index, each[index - first]);
        }
    }

    fn consider(self: *Scanner, comptime rising: bool, index: usize, value: f64) void {
        const node = self.node[index];
        const nodes = &self.level.nodes;
        if (!(value > self.best[node].split.score) or !nodes.allows(node, self.feature, self.level.features)) return;
        const passed: fixed.Wide = .{ self.g[index], self.h[index] };
        const last, const next = self.keys[index];
        const keys: [2]u32 = .{ @min(last, next), @max(last, next) };
        self.best[node] = .{
            .keys = keys,
            .left = if (rising) passed else @as(fixed.Wide, nodes.totals[node]) -% passed,
            .split = .{
                .score = value,
                .feature = @floatFromInt(self.feature),
                .threshold = between(keys[0], keys[1]),
                .default_left = if (rising) 0 else 1,
            },
        };
    }
};

const before_all = 0;
const past_all = std.math.maxInt(u32);

/// The midpoint, which must lie above `low` to send it left. A split on presence is infinite.
fn between(low_key: u32, high_key: u32) f32 {
    if (low_key == before_all) return -inf;
    if (high_key == past_all) return inf;
    const low = key.toFloat(low_key);
    const high = key.toFloat(high_key);
    const middle: f32 = @floatCast((@as(f64, low) + high) / 2);
    return if (middle > low) middle else high;
}
