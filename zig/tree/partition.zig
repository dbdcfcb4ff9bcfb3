//! Copies the rows of each splitting node to the same place in the other half of the order: those
//! that go left, then those that go right.
//!
//! Both keep their rising order, so that later passes read a page from front to back.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const route = @import("route.zig");
const Page = @import("../page.zig").Page;
const Sides = @import("sides.zig").Sides;
const group = route.group;

pub const Args = struct {
    page: Page,
    splits: []const route.Split,
    categories: []const u32,
    /// Twice as long as the page has rows.
    order: []u32,
    /// For each split, how many rows go left.
    lefts: []u32,
    threads: usize,
};

const chunk_rows = 16384;

/// Rows of one node that one task sorts, and where its two sides belong.
const Chunk = struct {
    route: *const route.Route,
    rows: []const u32,
    /// A bit for each row that goes right.
    rights: []u8,
    lefts: usize = 0,
    sides: Sides = undefined,
};
const Job = struct { page: Page, routes: []route.Route, chunks: []Chunk };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const half = args.page.rows;
    try args.page.check();
    try abi.require(args.order.len == 2 * half and args.lefts.len == args.splits.len);
    const routes = try scratch.alloc(route.Route, args.splits.len);
    var rows: usize = 0;
    for (args.splits, routes) |split, *own| {
        try abi.require(split.start <= split.end and split.end <= if (split.start < half) half else 2 * half);
        own.* = try .init(scratch, args.page, split, args.categories);
        rows += split.end - split.start;
    }
    const room = try scratch.alloc(Chunk, rows / chunk_rows + routes.len);
    var bits = try scratch.alloc(u8, rows / group + room.len);
    var count: usize = 0;
    for (routes) |*own| {
        var start: usize = own.split.start;
        while (start < own.split.end) : (start += chunk_rows) {
            const part = args.order[start..@min(start + chunk_rows, own.split.end)];
            room[count] = .{ .route = own, .rows = part, .rights = bits[0 .. part.len / group + 1] };
            bits = bits[room[count].rights.len..];
            count += 1;
        }
    }
    const job: Job = .{ .page = args.page, .routes = routes, .chunks = room[0..count] };
    const threads = parallel.threadsFor(args.threads, rows * 2);
    if (args.page.isSparse()) parallel.each(threads, routes.len, &job, mark);
    parallel.each(threads, count, &job, decideChunk);
    place(args, job);
    parallel.each(threads, count, &job, moveChunk);
}

fn mark(job: *const Job, task: usize, _: usize) void {
    job.routes[task].mark(job.page);
}

fn decideChunk(job: *const Job, task: usize, _: usize) void {
    job.chunks[task].route.dispatch(job.page, decide, .{&job.chunks[task]});
}

fn decide(given: anytype, chunk: *Chunk) void {
    const rule, const rows, const rights = .{ given, chunk.rows, chunk.rights };
    const whole = rows.len / group;
    var count: usize = 0;
    for (rights[0..whole], 0..) |*bits, i| {
        const found = rule.groupGoesRight(rows[i * group ..]);
        bits.* = found;
        count += @popCount(found);
    }
    var last: u32 = 0;
    for (rows[whole * group ..], 0..) |row, lane| last |= rule.goesRight(row) << @intCast(lane);
    rights[whole] = @intCast(last);
    chunk.lefts = rows.len - count - @popCount(last);
}

fn place(args: *const Args, job: Job) void {
    var end: usize = 0;
    for (job.routes, args.lefts) |*own, *lefts| {
        const start = end;
        lefts.* = 0;
        while (end < job.chunks.len and job.chunks[end].route == own) : (end += 1) lefts.* += @intCast(job.chunks[end].lefts);
        if (start == end) continue;
        var left = args.order[(own.split.start + args.page.rows) % args.order.len ..];
        var right = left[lefts.*..];
        for (job.chunks[start..end]) |*chunk| {
            chunk.sides = .{ .left = left[0..chunk.lefts], .right = right[0 .. chunk.rows.len - chunk.lefts] };
            left = left[chunk.sides.left.len..];
            right = right[chunk.sides.right.len..];
        }
    }
}

fn moveChunk(job: *const Job, task: usize, _: usize) void {
    const chunk = job.chunks[task];
    chunk.sides.fill(chunk.rows, chunk.rights);
}
