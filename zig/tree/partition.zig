//! Reorders the rows of each splitting node: those that go left, then those that go right.
//!
//! Both keep their rising order, so that later passes read a page from front to back.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const contains = @import("search_nodes.zig").contains;
const countBelow = @import("../search.zig").countBelow;
const Page = @import("../page.zig").Page;

pub const Split = extern struct {
    start: u32,
    end: u32,
    feature: u32,
    /// Bins below this go left.
    bin: u32,
    default_left: u32,
    /// The words of `categories` with the bins that go right. None for a numeric split.
    first_word: u32,
    words: u32,
};

pub const Args = struct {
    page: Page,
    splits: []const Split,
    categories: []const u32,
    order: []u32,
    /// As long as `order`.
    spare: []u32,
    /// For each split, where its right child starts in `order`.
    middles: []u32,
    threads: usize,
};

const chunk_rows = 16384;
const prefetch_rows = 48;

/// Rows of one node that one task sorts, and where its two sides then belong.
const Chunk = struct { split: *const Split, start: u32, end: u32, lefts: u32 = 0, left_to: u32 = 0, right_to: u32 = 0 };
const Job = struct { *const Args, []Chunk };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    try args.page.check();
    try abi.require(args.spare.len >= args.order.len and args.middles.len == args.splits.len);
    var rows: usize = 0;
    for (args.splits) |split| {
        try abi.require(split.start <= split.end and split.end <= args.order.len);
        try abi.require(split.feature < args.page.features());
        try abi.require(@as(usize, split.first_word) + split.words <= args.categories.len);
        rows += split.end - split.start;
    }
    const room = try scratch.alloc(Chunk, rows / chunk_rows + args.splits.len);
    var count: usize = 0;
    for (args.splits) |*split| {
        var start = split.start;
        while (start < split.end) : (start += chunk_rows) {
            room[count] = .{ .split = split, .start = start, .end = @min(start + chunk_rows, split.end) };
            count += 1;
        }
    }
    const chunks = room[0..count];
    const threads = parallel.threadsFor(args.threads, rows * 2);
    parallel.each(threads, chunks.len, Job{ args, chunks }, sortChunk);
    place(args, chunks);
    parallel.each(threads, chunks.len, Job{ args, chunks }, moveChunk);
}

fn sortChunk(job: Job, task: usize, _: usize) void {
    const args, const chunks = job;
    args.page.dispatch(sortTyped, .{ args, &chunks[task] });
}

fn sortTyped(comptime Cell: type, args: *const Args, chunk: *Chunk) void {
    switch (args.page.isSparse()) {
        inline else => |sparse| switch (chunk.split.words > 0) {
            inline else => |categorical| sortRows(Cell, sparse, categorical, args, chunk),
        },
    }
}

/// Fills the chunk's part of `spare` with left rows from the front, and right rows from the back.
fn sortRows(comptime Cell: type, comptime sparse: bool, comptime categorical: bool, args: *const Args, chunk: *Chunk) void {
    const page = args.page;
    const split = chunk.split.*;
    const cells = page.typed(Cell);
    const stride = page.features();
    const missing = page.missingBin(split.feature);
    const missing_right = split.default_left == 0;
    const set = args.categories[split.first_word..][0..split.words];
    const rows = args.order[chunk.start..chunk.end];
    const out = args.spare[chunk.start..chunk.end];
    var rights: usize = 0;
    for (rows, 0..) |row, i| {
        const ahead = rows[@min(i + prefetch_rows, rows.len - 1)];
        @prefetch(cells.ptr + if (sparse) page.row_starts[ahead] else ahead * stride + split.feature, .{});
        const bin: u32 = if (sparse) sparseBin(Cell, page, row, split.feature) else cells[row * stride + split.feature];
        const present_right = if (categorical) contains(set, bin) else bin >= split.bin;
        // Writing to both ends costs less than a branch that is taken half of the time.
        out[i - rights] = row;
        out[rows.len - 1 - rights] = row;
        rights += @intFromBool(if (bin == missing) missing_right else present_right);
    }
    chunk.lefts = @intCast(rows.len - rights);
}

inline fn sparseBin(comptime Cell: type, page: Page, row: usize, feature: usize) u32 {
    const slots = page.typed(Cell)[page.row_starts[row]..page.row_starts[row + 1]];
    const offset = page.offsets[feature];
    const at = countBelow(Cell, slots, @truncate(offset));
    return if (at == slots.len) page.missingBin(feature) else @min(slots[at] - offset, page.missingBin(feature));
}

fn place(args: *const Args, chunks: []Chunk) void {
    var end: usize = 0;
    for (args.splits, args.middles) |*split, *middle| {
        const start = end;
        var to = split.start;
        while (end < chunks.len and chunks[end].split == split) : (end += 1) {
            chunks[end].left_to = to;
            to += chunks[end].lefts;
        }
        middle.* = to;
        for (chunks[start..end]) |*chunk| {
            chunk.right_to = to;
            to += chunk.end - chunk.start - chunk.lefts;
        }
    }
}

fn moveChunk(job: Job, task: usize, _: usize) void {
    const args, const chunks = job;
    const chunk = chunks[task];
    const sorted = args.spare[chunk.start..chunk.end];
    @memcpy(args.order[chunk.left_to..][0..chunk.lefts], sorted[0..chunk.lefts]);
    const rights = args.order[chunk.right_to..][0 .. sorted.len - chunk.lefts];
    var at: usize = 0;
    while (at + 8 <= rights.len) : (at += 8) {
        const reversed: @Vector(8, u32) = sorted[sorted.len - at - 8 ..][0..8].*;
        rights[at..][0..8].* = @shuffle(u32, reversed, undefined, [_]i32{ 7, 6, 5, 4, 3, 2, 1, 0 });
    }
    for (rights[at..], at..) |*row, i| row.* = sorted[sorted.len - 1 - i];
}
