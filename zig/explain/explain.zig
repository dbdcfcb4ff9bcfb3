//! SHAP contributions or interactions of the rows of a block.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("../model/forest.zig");
const parallel = @import("../parallel.zig");
const plans = @import("plan.zig");
const tiles = @import("../model/tile.zig");
const walk = @import("walk.zig");
const Block = @import("../block.zig").Block;

pub const Args = struct {
    forest: []const u32,
    /// The sum of hessians of each node.
    covers: []const f32,
    block: Block,
    absent: f32,
    interactions: bool,
    outputs: usize,
    /// The call adds to it. By row and output: a value for each column and then the bias, or for
    /// interactions a square of that size.
    out: []f32,
    threads: usize,
};

/// Trees are planned in batches of about this many edges times points, which stay in cache.
const batch_size = 1 << 17;

const Work = struct { tile: tiles.Tile, sums: []walk.V, walker: walk.Walker = undefined };

const Job = struct {
    args: *const Args,
    forest: layout.Forest,
    loader: tiles.Loader,
    works: []Work,
    output: usize = 0,
    batch: []const plans.Plan = &.{},
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const forest: layout.Forest = try .of(args.forest);
    try forest.check(.margin, args.outputs);
    try abi.require(args.covers.len == forest.nodes.len and args.out.len == args.block.rows * args.outputs * cells(args));
    if (args.block.rows == 0) return;
    const loader: tiles.Loader = try .init(scratch, args.block, forest.features, args.absent);
    const inputs = forest.features.len;
    const works = try scratch.alloc(Work, parallel.threadsFor(args.threads, args.block.rows / walk.lanes * forest.nodes.len * 16));
    for (works) |*work| work.* = .{
        .tile = try scratch.alignedAlloc([tiles.tile_rows]f32, .@"64", loader.width()),
        .sums = try scratch.alloc(walk.V, if (args.interactions) inputs * (inputs + 1) / 2 else inputs),
    };
    var job: Job = .{ .args = args, .forest = forest, .loader = loader, .works = works };
    var planner: plans.Planner = try .init(scratch, forest, args.covers);
    var arena: std.heap.ArenaAllocator = .init(std.heap.c_allocator);
    defer arena.deinit();
    while (job.output < args.outputs) : (job.output += 1) {
        var next: usize = 0;
        while (next < forest.trees.len) {
            _ = arena.reset(.retain_capacity);
            try planBatch(&job, &planner, arena.allocator(), &next);
            if (job.batch.len > 0) parallel.ranges(works.len, args.block.rows, walk.lanes, &job, explainRows);
        }
    }
}

fn cells(args: *const Args) usize {
    const side = args.block.columns + 1;
    return if (args.interactions) side * side else side;
}

/// Plans trees of the job's output, from tree `next` on.
fn planBatch(job: *Job, planner: *plans.Planner, memory: abi.Scratch, next: *usize) abi.Error!void {
    var batch: std.ArrayList(plans.Plan) = .empty;
    var size: usize = 0;
    var depth: usize = 0;
    var points: usize = 0;
    while (next.* < job.forest.trees.len and size < batch_size) : (next.* += 1) {
        const tree = job.forest.trees[next.*];
        if (job.output < tree.output or job.output >= tree.output + job.forest.leaf_size) continue;
        const plan = try planner.plan(memory, next.*, job.output - tree.output);
        try batch.append(memory, plan);
        size += plan.changes.len;
        depth = @max(depth, tree.depth);
        points = @max(points, plan.weights.len);
    }
    for (job.works) |*work| work.walker = try .init(memory, depth, points);
    job.batch = batch.items;
}

fn explainRows(job: *const Job, rows: parallel.Range, thread: usize) void {
    const args = job.args;
    const work = job.works[thread];
    job.loader.load(work.tile, rows.start, rows.len());
    @memset(work.sums, @splat(0));
    var mean: f64 = 0;
    for (job.batch) |plan| {
        mean += plan.mean;
        switch (args.interactions) {
            inline else => |pairs| work.walker.add(pairs, &job.forest, plan, work.tile, work.sums),
        }
    }
    const sums: []const [walk.lanes]f32 = @ptrCast(work.sums);
    for (rows.start..rows.end, 0..) |row, lane| {
        const out = args.out[(row * args.outputs + job.output) * cells(args) ..][0..cells(args)];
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
