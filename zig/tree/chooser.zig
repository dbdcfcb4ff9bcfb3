//! The best split of one node among some features. A tie goes to the lowest feature.
const std = @import("std");
const abi = @import("../abi.zig");
const bin_search = @import("bin_search.zig");
const fixed = @import("../fixed.zig");
const screen = @import("screen.zig");
const search_nodes = @import("search_nodes.zig");
const Screen = screen.Screen;
const Search = bin_search.Search;
const Sum = fixed.Sum;

/// A feature, and where a histogram has it.
pub const Feature = extern struct {
    id: u32,
    start: u32,
    /// Its bin for missing values comes after these.
    bins: u32,
    categorical: u32,
    /// The bin of the rows that a sparse page leaves out; `no_bin` if they are missing.
    zero_bin: u32,
    /// Which cell of a row has its bin; see grow/columns.zig.
    column: u32,

    pub const no_bin = std.math.maxInt(u32);

    pub fn end(self: Feature) usize {
        return @as(usize, self.start) + self.bins + 1;
    }
};

pub const CategoryLimits = struct { max_cat_to_onehot: usize, max_cat_threshold: usize };

/// Where the best split so far is kept.
pub const Choice = struct {
    split: *search_nodes.Split,
    /// By target.
    left_sums: []Sum,
    /// The bit set of the categories that go right.
    categories: []u32,

    pub fn losesTo(self: Choice, score: f64, feature: f64) bool {
        return score > self.split.score or (score == self.split.score and feature < self.split.feature);
    }

    pub fn takeIfBetter(self: Choice, other: Choice) void {
        if (!self.losesTo(other.split.score, other.split.feature)) return;
        self.split.* = other.split.*;
        @memcpy(self.left_sums, other.left_sums);
        @memcpy(self.categories, other.categories);
    }
};

/// Room for many choices, which start without a split.
pub const Choices = struct {
    found: search_nodes.Found,
    categories: []u32,

    pub fn init(scratch: abi.Scratch, count: usize, targets: usize, words: usize) abi.Error!Choices {
        const splits = try scratch.alloc(search_nodes.Split, count);
        for (splits) |*split| split.* = .none;
        return .{
            .found = .{ .splits = splits, .left_sums = try scratch.alloc(Sum, count * targets) },
            .categories = try scratch.alloc(u32, count * words),
        };
    }

    pub fn at(self: Choices, index: usize) Choice {
        const targets = self.found.left_sums.len / self.found.splits.len;
        const words = self.categories.len / self.found.splits.len;
        return .{
            .split = &self.found.splits[index],
            .left_sums = self.found.left_sums[index * targets ..][0..targets],
            .categories = self.categories[index * words ..][0..words],
        };
    }
};

/// The most features in one call of `improve`.
pub const most_features = 64;

/// One thread's working memory. Its node is that of `search`.
pub const Chooser = struct {
    search: Search align(std.atomic.cache_line),
    limits: CategoryLimits,

    /// `histogram` has all bins of the first target, then of the second, and so on.
    pub fn improve(self: *Chooser, choice: Choice, histogram: []Sum, features: []const Feature) void {
        const search = &self.search;
        for (features) |feature| if (feature.zero_bin != Feature.no_bin) self.addZeros(histogram, feature);
        const screened = if (search.nodes.targets == 1) Screen.init(search.nodes.rule, search.total(0)) else null;
        const sieve = screened orelse return for (features) |feature| self.consider(choice, histogram, feature);

        var room: [most_features]f32 = undefined;
        const reaches = room[0..features.len];
        measure(&sieve, search.total(0), histogram, features, reaches);
        // The furthest reach is likely the winner, whose score then rules out the others.
        var needed = sieve.needed(choice.split.score);
        var first: usize = 0;
        for (features, reaches, 0..) |feature, reach, i| {
            if (feature.categorical != 0) self.consider(choice, histogram, feature);
            if (reach > reaches[first]) first = i;
        }
        for (0..features.len) |turn| {
            const i = if (turn == 0) first else if (turn == first) 0 else turn;
            if (reaches[i] < needed) continue;
            self.consider(choice, histogram, features[i]);
            needed = sieve.needed(choice.split.score);
        }
    }

    fn consider(self: *Chooser, choice: Choice, histogram: []Sum, feature: Feature) void {
        if (feature.bins == 0) return;
        const search = &self.search;
        const bins = self.binsOf(histogram, feature);
        const categorical = feature.categorical != 0;
        const one_hot = feature.bins < self.limits.max_cat_to_onehot;
        const best = if (!categorical)
            search.thresholds(bins, search.nodes.direction(feature.id))
        else if (one_hot) search.oneHot(bins) else search.partitions(bins, self.limits.max_cat_threshold);
        if (!choice.losesTo(best.score, @floatFromInt(feature.id))) return;

        for (choice.left_sums, 0..) |*sum, target| {
            sum.* = if (categorical) search.total(target) -% search.side(best, target) else search.side(best, target);
        }
        @memset(choice.categories, 0);
        if (categorical) {
            if (one_hot) {
                insert(choice.categories, best.position);
            } else for (0..best.position) |position| insert(choice.categories, search.bin(position));
        }
        choice.split.* = .{
            .score = best.score,
            .feature = @floatFromInt(feature.id),
            .threshold = @floatFromInt(if (categorical) 0 else thresholdBin(search, best, feature.bins)),
            .default_left = if (best.with_missing != categorical) 1 else 0,
        };
    }

    /// Adding in place is safe: a second time, or in a child by subtraction, it adds what lacks.
    fn addZeros(self: *const Chooser, histogram: []Sum, feature: Feature) void {
        if (feature.bins == 0) return;
        const bins = self.binsOf(histogram, feature);
        for (0..self.search.nodes.targets) |target| {
            var absent = self.search.total(target);
            for (0..bins.count) |bin| absent -%= bins.at(target, bin).*;
            fixed.add(bins.at(target, feature.zero_bin), absent);
        }
    }

    fn binsOf(self: *const Chooser, histogram: []Sum, feature: Feature) bin_search.Bins {
        const targets = self.search.nodes.targets;
        return .{ .sums = histogram[feature.start..], .count = feature.bins, .stride = if (targets == 1) 0 else histogram.len / targets };
    }
};

/// Gives each numeric feature its reach, and the others -1. A feature with missing values is swept
/// a second time, with them on the left.
fn measure(sieve: *const Screen, total: Sum, histogram: []const Sum, features: []const Feature, reaches: []f32) void {
    var sweeps: Sweeps = .{ .count = 0 };
    for (reaches) |*reach| reach.* = -1;
    // A sweep lasts as long as its longest lane, so features of like length go together.
    for ([_][2]u32{ .{ 65, Feature.no_bin }, .{ 9, 64 }, .{ 1, 8 } }) |length| for (features, 0..) |feature, i| {
        if (feature.categorical != 0 or feature.bins < length[0] or feature.bins > length[1]) continue;
        sweeps.add(i, .{ .bins = histogram[feature.start..][0..feature.bins], .sum = .{ 0, 0 } });
    };
    sweeps.run(sieve, reaches);
    const count = sweeps.count;
    sweeps.count = 0;
    for (0..count) |i| {
        const missing = @as(fixed.Wide, total) -% @as(fixed.Wide, sweeps.lanes[i].sum);
        if (@reduce(.Or, missing) != 0) sweeps.add(sweeps.features[i], .{ .bins = sweeps.lanes[i].bins, .sum = missing });
    }
    sweeps.run(sieve, reaches);
}

const Sweeps = struct {
    count: usize,
    lanes: [most_features]screen.Lane = undefined,
    features: [most_features]u8 = undefined,

    fn add(self: *Sweeps, feature: usize, lane: screen.Lane) void {
        self.lanes[self.count] = lane;
        self.features[self.count] = @intCast(feature);
        self.count += 1;
    }

    fn run(self: *Sweeps, sieve: *const Screen, reaches: []f32) void {
        var first: usize = 0;
        while (first < self.count) : (first += screen.lanes) {
            const group = self.lanes[first..][0..screen.lanes];
            const used = @min(screen.lanes, self.count - first);
            for (group[used..]) |*lane| lane.* = group[0];
            for (sieve.sweep(group)[0..used], self.features[first..][0..used]) |reach, feature| {
                reaches[feature] = @max(reaches[feature], reach);
            }
        }
    }
};

/// A split on presence lies outside all bins, so that every present value goes the same way.
fn thresholdBin(search: *const Search, best: bin_search.Best, bins: usize) usize {
    if (best.position == 0) return 0;
    if (best.position == search.count) return bins;
    return if (best.with_missing) search.bin(best.position) else search.bin(best.position - 1) + 1;
}

fn insert(set: []u32, member: usize) void {
    set[member / 32] |= @as(u32, 1) << @truncate(member);
}
