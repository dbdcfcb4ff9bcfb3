//! SHAP contributions or interactions of the rows of a block, for one batch of planned trees.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const parallel = @import("../parallel.zig");
const plans = @import("plan.zig");
const tiles = @import("../model/tile.zig");
const walk = @import("walk.zig");
const RowWalker = @import("walk_row.zig").RowWalker;
const Block = @import("../block.zig").Block;

pub const Args = struct {
    forest: []const u32,
    /// What `plan_trees` has written for this forest and `output`. The call only reads it.
    plans: []u32,
    output: usize,
    block: Block,
    absent: f32,
    interactions: bool,
    outputs: usize,
    /// The call adds to it. By row and output: a value for each column and then the bias, or for
    /// interactions a square of that size.
    out: []f32,
    threads: usize,
};

/// For up to this many rows, contributions are quicker one by one than in a vector.
const most_single_rows = 4;

const Work = struct { tile: tiles.Tile, sums: []walk.V, walker: walk.Walker, row_walker: RowWalker };

const Job = struct {
    args: *const Args,
    forest: layout.Forest,
    loader: tiles.Loader,
    works: []Work,
    batch: []const plans.Plan,
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const forest: layout.Forest = try .of(args.forest);
    try abi.require(args.output < args.outputs and args.out.len == args.block.rows * args.outputs * cells(args));
    if (args.block.rows == 0) return;
    var batch: std.ArrayList(plans.Plan) = .empty;
    var depth: usize, var points: usize, var edges: usize = .{ 0, 0, 0 };
    var rest = args.plans;
    while (rest.len > 0) {
        const plan: plans.Plan = try .at(rest);
        try batch.append(scratch, plan);
        depth = @max(depth, plan.header.depth);
        points = @max(points, plan.header.points);
        edges = @max(edges, plan.header.edges);
        rest = rest[plan.header.words()..];
    }
    const loader: tiles.Loader = try .init(scratch, args.block, forest.features, args.absent);
    const inputs = forest.features.len;
    const works = try scratch.alloc(Work, parallel.threadsFor(args.threads, args.block.rows / walk.lanes * args.plans.len));
    for (works) |*work| work.* = .{
        .tile = try scratch.alignedAlloc([tiles.tile_rows]f32, .@"64", loader.width()),
        .sums = try scratch.alloc(walk.V, if (args.interactions) inputs * (inputs + 1) / 2 else inputs),
        .walker = try .init(scratch, depth, points),
        .row_walker = try .init(scratch, depth, edges),
    };
    const job: Job = .{ .args = args, .forest = forest, .loader = loader, .works = works, .batch = batch.items };
    parallel.ranges(works.len, args.block.rows, walk.lanes, &job, explainRows);
}

fn cells(args: *const Args) usize {
    const side = args.block.columns + 1;
    return if (args.interactions) side * side else side;
}

fn explainRows(job: *const Job, rows: parallel.Range, thread: usize) void {
    const args = job.args;
    const work = job.works[thread];
    job.loader.load(work.tile, rows.start, rows.len());
    @memset(work.sums, @splat(0));
    const sums: [][walk.lanes]f32 = @ptrCast(work.sums);
    const singly = !args.interactions and rows.len() <= most_single_rows;
    var mean: f64 = 0;
    for (job.batch) |plan| {
        mean += plan.header.mean;
        if (singly) {
            for (0..rows.len()) |row| work.row_walker.add(&job.forest, plan, work.tile, row, sums);
        } else switch (args.interactions) {
            inline else => |pairs| work.walker.add(pairs, &job.forest, plan, work.tile, work.sums),
        }
    }
    for (rows.start..rows.end, 0..) |row, lane| {
        const out = args.out[(row * args.outputs + args.output) * cells(args) ..][0..cells(args)];
        out[out.len - 1] += @floatCast(mean);
        if (args.interactions) {
            addInteractions(job.forest.features, sums, lane, args.block.columns + 1, out);
        } else for (job.forest.features, sums) |feature, *sum| out[feature] += sum[lane];
    }
}

/// The diagonal keeps what is left of a contribution after its interactions.
fn addInteractions(features: []const u32, sums: []const [walk.lanes]f32, lane: usize, side: usize, out: []f32) void {
    for (features, 0..) |feature, a| {
        var rest = sums[a][lane];
        for (features, 0..) |other, b| if (a != b) {
            const half = sums[walk.pairAt(features.len, a, b)][lane] / 2;
            out[feature * side + other] += half;
            rest -= half;
        };
        out[feature * side + feature] += rest;
    }
}
