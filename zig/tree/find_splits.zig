//! The best split of each node, from its histogram. A tie goes to the lowest feature.
const abi = @import("../abi.zig");
const bin_search = @import("bin_search.zig");
const fixed = @import("../fixed.zig");
const gain = @import("gain.zig");
const parallel = @import("../parallel.zig");
const search_nodes = @import("search_nodes.zig");
const Screen = @import("screen.zig").Screen;
const Search = bin_search.Search;

pub const Args = struct {
    nodes: search_nodes.Nodes,
    /// Histograms, each with all bins of the first target, then of the second, and so on.
    pool: []fixed.Sum,
    /// Which histogram each node has.
    histograms: []const u32,
    offsets: []const u32,
    /// Non-zero for a categorical feature.
    categorical: []const u8,
    /// For each feature, the bin of the rows that a sparse page leaves out; empty if they are missing.
    zero_bins: []const u32,
    max_cat_to_onehot: usize,
    max_cat_threshold: usize,
    found: search_nodes.Found,
    /// For each node, an equal number of words for the bit set of the categories that go right.
    categories: []u32,
    threads: usize,
};

const Choice = struct { score: f64 = gain.no_gain, feature: usize = 0 };
const Job = struct { args: *const Args, searches: []Search, parts: usize, choices: []Choice };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const features = args.categorical.len;
    try args.nodes.check(features, args.found);
    const nodes = args.nodes.count();
    if (nodes == 0) return;
    try abi.require(args.offsets.len == features + 1 and args.histograms.len == nodes);
    try abi.require(args.zero_bins.len == 0 or args.zero_bins.len == features);
    const size = args.offsets[features] * args.nodes.targets;
    for (args.histograms) |index| try abi.require((index + @as(usize, 1)) * size <= args.pool.len);
    var most_bins: usize = 0;
    for (args.categorical, 0..) |categorical, feature| {
        const bins = args.offsets[feature + 1] - args.offsets[feature] - 1;
        try abi.require(categorical == 0 or search_nodes.words(bins) <= args.categories.len / nodes);
        most_bins = @max(most_bins, bins);
    }

    const threads = parallel.threadsFor(args.threads, 2 * nodes * size);
    const searches = try scratch.alloc(Search, threads);
    for (searches) |*search| search.* = try .init(scratch, args.nodes, most_bins);
    // Each part starts without a score to screen by, so there are few.
    const parts = @max(1, @min(features, (2 * threads - 1 + nodes - 1) / nodes));
    const job: Job = .{ .args = args, .searches = searches, .parts = parts, .choices = try scratch.alloc(Choice, nodes * parts) };
    parallel.each(threads, nodes * parts, &job, chooseInPart);
    parallel.each(if (nodes > 4) threads else 1, nodes, &job, describeWinner);
}

fn chooseInPart(job: *const Job, task: usize, thread: usize) void {
    const args = job.args;
    var search = job.searches[thread];
    search.node = task / job.parts;
    const features: parallel.Range = .part(args.categorical.len, job.parts, task % job.parts);
    const screen: Screen = .init(args.nodes.rule, search.total(0));
    var choice: Choice = .{};
    for (features.start..features.end) |feature| {
        if (!args.nodes.allows(search.node, feature, args.categorical.len)) continue;
        const bins = binsOf(args, search.node, feature);
        if (bins.count == 0) continue;
        if (args.zero_bins.len > 0) addZeros(&search, bins, args.zero_bins[feature]);
        const screened = args.nodes.targets == 1 and args.categorical[feature] == 0;
        if (screened and !screen.mayBeat(bins.sums[0..bins.count], choice.score)) continue;
        const score = searchFeature(args, &search, feature).score;
        if (score > choice.score) choice = .{ .score = score, .feature = feature };
    }
    job.choices[task] = choice;
}

/// Searches the winning feature once more, which costs less than describing every runner-up.
fn describeWinner(job: *const Job, node: usize, thread: usize) void {
    const args = job.args;
    var winner: Choice = .{};
    for (job.choices[node * job.parts ..][0..job.parts]) |choice| {
        if (choice.score > winner.score) winner = choice;
    }
    args.found.splits[node] = .none;
    if (winner.score == gain.no_gain) return;

    var search = job.searches[thread];
    search.node = node;
    const best = searchFeature(args, &search, winner.feature);
    const categorical = args.categorical[winner.feature] != 0;
    const bins = binsOf(args, node, winner.feature).count;
    for (args.found.left_sums[node * args.nodes.targets ..][0..args.nodes.targets], 0..) |*sum, target| {
        sum.* = if (categorical) search.total(target) -% search.side(best, target) else search.side(best, target);
    }
    if (categorical) {
        const words = args.categories.len / args.histograms.len;
        const set = args.categories[node * words ..][0..words];
        @memset(set, 0);
        if (bins < args.max_cat_to_onehot) {
            insert(set, best.position);
        } else for (0..best.position) |position| insert(set, search.bin(position));
    }
    args.found.splits[node] = .{
        .score = best.score,
        .feature = @floatFromInt(winner.feature),
        .threshold = @floatFromInt(if (categorical) 0 else thresholdBin(&search, best, bins)),
        .default_left = if (best.with_missing != categorical) 1 else 0,
    };
}

/// A split on presence lies outside all bins, so that every present value goes the same way.
fn thresholdBin(search: *const Search, best: bin_search.Best, bins: usize) usize {
    if (best.position == 0) return 0;
    if (best.position == search.count) return bins;
    return if (best.with_missing) search.bin(best.position) else search.bin(best.position - 1) + 1;
}

/// Adding in place is safe: a second time, or in a child by subtraction, it adds what lacks.
fn addZeros(search: *const Search, bins: bin_search.Bins, zero_bin: usize) void {
    for (0..search.nodes.targets) |target| {
        var absent = search.total(target);
        for (0..bins.count) |bin| absent -%= bins.at(target, bin).*;
        fixed.add(bins.at(target, zero_bin), absent);
    }
}

fn searchFeature(args: *const Args, search: *Search, feature: usize) bin_search.Best {
    const bins = binsOf(args, search.node, feature);
    if (args.categorical[feature] == 0) return search.thresholds(bins, args.nodes.direction(feature));
    if (bins.count < args.max_cat_to_onehot) return search.oneHot(bins);
    return search.partitions(bins, args.max_cat_threshold);
}

fn binsOf(args: *const Args, node: usize, feature: usize) bin_search.Bins {
    const bins: usize = args.offsets[args.categorical.len];
    const start = args.histograms[node] * bins * args.nodes.targets + args.offsets[feature];
    return .{ .sums = args.pool[start..], .count = args.offsets[feature + 1] - args.offsets[feature] - 1, .stride = bins };
}

fn insert(set: []u32, member: usize) void {
    set[member / 32] |= @as(u32, 1) << @truncate(member);
}
