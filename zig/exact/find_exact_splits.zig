//! The best split of each node of a level, among all values of all features.
//!
//! Threads take features in rising order, so a tie goes to the lowest feature, and within it to the
//! first candidate scanned.
const abi = @import("../abi.zig");
const key = @import("../key.zig");
const parallel = @import("../parallel.zig");
const scanning = @import("scanner.zig");
const search_nodes = @import("../tree/search_nodes.zig");
const countBelow = @import("../search.zig").countBelow;
const Columns = @import("../sketch/columns.zig").Columns;
const Record = @import("record.zig").Record;
const Scanner = scanning.Scanner;

pub const Args = struct {
    /// With one target. Their numbers count up from `first_node`.
    nodes: search_nodes.Nodes,
    first_node: u32,
    /// Sorted, with rows.
    columns: Columns,
    records: []const Record,
    /// Whether a row without an entry holds zero, rather than a missing value.
    absent_is_zero: bool,
    /// Rows gathered at a time. 0 gathers none, as the benchmark's point of comparison.
    block_rows: usize,
    found: search_nodes.Found,
    threads: usize,
};

const Job = struct { args: *const Args, scanners: []Scanner, wanted: []const u32 };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const features = args.columns.starts.len;
    try args.columns.check();
    try args.nodes.check(features, args.found);
    try abi.require(args.nodes.targets == 1 and args.columns.rows.len == args.columns.keys.len);
    try abi.require(args.block_rows <= scanning.most_block_rows);
    if (args.nodes.count() == 0) return;

    const wanted = try scratch.alloc(u32, search_nodes.words(features));
    @memset(wanted, if (args.nodes.masks.len == 0) 0xffff_ffff else 0);
    for (args.nodes.masks, 0..) |word, i| wanted[i % wanted.len] |= word;
    const threads = parallel.threadsFor(args.threads, 4 * args.columns.keys.len);
    const scanners = try scratch.alloc(Scanner, threads);
    for (scanners) |*scanner| scanner.* = try .init(scratch, .{
        .nodes = args.nodes,
        .first_node = args.first_node,
        .features = features,
        .records = args.records,
        .block_rows = args.block_rows,
        .absent_is_zero = args.absent_is_zero,
    });
    const job: Job = .{ .args = args, .scanners = scanners, .wanted = wanted };
    parallel.ranges(threads, features, args.columns.perTask(), &job, scanFeatures);
    for (scanners) |*scanner| try abi.require(!scanner.strayed);

    for (args.found.splits, args.found.left_sums, 0..) |*split, *left, node| {
        var best: scanning.Best = .{};
        for (scanners) |*scanner| {
            const other = scanner.best[node].split;
            const tie_won = other.score == best.split.score and other.feature < best.split.feature;
            if (other.score > best.split.score or tie_won) best = scanner.best[node];
        }
        split.* = best.split;
        left.* = best.left;
    }
}

fn scanFeatures(job: *const Job, features: parallel.Range, thread: usize) void {
    const columns = job.args.columns;
    const scanner = &job.scanners[thread];
    for (features.start..features.end) |feature| {
        const keys = columns.keys[columns.starts[feature]..columns.ends[feature]];
        const rows = columns.rows[columns.starts[feature]..columns.ends[feature]];
        if (keys.len == 0 or !search_nodes.contains(job.wanted, feature)) continue;
        if (job.args.absent_is_zero) {
            // Each scan stops short of zero, so the absent rows are on the side that zero is on.
            const zeros = countBelow(u32, keys, key.zero);
            const positives = countBelow(u32, keys, key.zero + 1);
            scanner.scan(true, feature, keys[0..zeros], rows[0..zeros]);
            scanner.scan(false, feature, keys[positives..], rows[positives..]);
            if (zeros > 0) scanner.bridgeZero();
            continue;
        }
        const has_missing = keys.len < job.args.records.len;
        if (has_missing and keys[0] != keys[keys.len - 1]) scanner.scan(true, feature, keys, rows);
        scanner.scan(false, feature, keys, rows);
    }
}
