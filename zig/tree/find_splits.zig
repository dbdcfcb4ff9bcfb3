//! The best split of each node, from its histogram. A tie goes to the lowest feature.
const abi = @import("../abi.zig");
const chooser = @import("chooser.zig");
const fixed = @import("../fixed.zig");
const parallel = @import("../parallel.zig");
const search_nodes = @import("search_nodes.zig");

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

const Job = struct { args: *const Args, choosers: []chooser.Chooser, parts: usize, choices: chooser.Choices };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const features = args.categorical.len;
    try args.nodes.check(features, args.found);
    const nodes = args.nodes.count();
    if (nodes == 0) return;
    try abi.require(args.offsets.len == features + 1 and args.histograms.len == nodes);
    try abi.require(args.zero_bins.len == 0 or args.zero_bins.len == features);
    const size = args.offsets[features] * args.nodes.targets;
    for (args.histograms) |index| try abi.require((index + @as(usize, 1)) * size <= args.pool.len);
    const words = args.categories.len / nodes;
    var most_bins: usize = 0;
    for (args.categorical, 0..) |categorical, feature| {
        const bins = args.offsets[feature + 1] - args.offsets[feature] - 1;
        try abi.require(categorical == 0 or search_nodes.words(bins) <= words);
        most_bins = @max(most_bins, bins);
    }

    const threads = parallel.threadsFor(args.threads, 2 * nodes * size);
    const choosers = try scratch.alloc(chooser.Chooser, threads);
    for (choosers) |*own| own.* = .{
        .search = try .init(scratch, args.nodes, most_bins),
        .limits = .{ .max_cat_to_onehot = args.max_cat_to_onehot, .max_cat_threshold = args.max_cat_threshold },
    };
    // Each part makes an exact search of its own, so there are few.
    const parts = @max(1, @min(features, (2 * threads - 2 + nodes) / nodes));
    const choices: chooser.Choices = try .init(scratch, nodes * parts, args.nodes.targets, words);
    const job: Job = .{ .args = args, .choosers = choosers, .parts = parts, .choices = choices };
    parallel.each(threads, nodes * parts, &job, chooseInPart);

    const winners: chooser.Choices = .{ .found = args.found, .categories = args.categories };
    for (args.found.splits, 0..) |*split, node| {
        split.* = .none;
        for (0..parts) |part| winners.at(node).takeIfBetter(choices.at(node * parts + part));
    }
}

fn chooseInPart(job: *const Job, task: usize, thread: usize) void {
    const args = job.args;
    const all = args.categorical.len;
    const node = task / job.parts;
    const size = args.offsets[all] * args.nodes.targets;
    const histogram = args.pool[args.histograms[node] * size ..][0..size];
    const choice = job.choices.at(task);
    job.choosers[thread].search.node = node;

    const part: parallel.Range = .part(all, job.parts, task % job.parts);
    var features: [chooser.most_features]chooser.Feature = undefined;
    var count: usize = 0;
    for (part.start..part.end) |id| {
        features[count] = .{
            .id = @intCast(id),
            .start = args.offsets[id],
            .bins = args.offsets[id + 1] - args.offsets[id] - 1,
            .categorical = args.categorical[id],
            .zero_bin = if (args.zero_bins.len > 0) args.zero_bins[id] else chooser.Feature.no_bin,
            .column = @intCast(id),
        };
        count += @intFromBool(args.nodes.allows(node, id, all));
        if (count < features.len and id + 1 < part.end) continue;
        job.choosers[thread].improve(choice, histogram, features[0..count]);
        count = 0;
    }
}
