//! Reorders the rows of each splitting node: those that go left, then those that go right.
//!
//! Both keep their rising order, so that later passes read a page from front to back.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const Sides = @import("sides.zig").Sides;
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
const group = Sides.group;

/// Rows of one node that one task sorts, and where its two sides then belong.
const Chunk = struct { split: *const Split, set: []const u32, start: u32, end: u32, lefts: u32 = 0, left_to: u32 = 0, right_to: u32 = 0 };
const Job = struct { *const Args, []Chunk };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    try args.page.check();
    try abi.require(args.spare.len >= args.order.len and args.middles.len == args.splits.len);
    var rows: usize = 0;
    for (args.splits) |split| {
        try abi.require(split.start <= split.end and split.end <= args.order.len);
        try abi.require(split.feature < args.page.features() and split.bin <= args.page.missingBin(split.feature));
        try abi.require(@as(usize, split.first_word) + split.words <= args.categories.len);
        rows += split.end - split.start;
    }
    const room = try scratch.alloc(Chunk, rows / chunk_rows + args.splits.len);
    var count: usize = 0;
    for (args.splits) |*split| {
        const set = try rightSet(args, split.*, scratch);
        var start = split.start;
        while (start < split.end) : (start += chunk_rows) {
            room[count] = .{ .split = split, .set = set, .start = start, .end = @min(start + chunk_rows, split.end) };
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
    const rule: Rule(Cell, sparse, categorical) = .init(args.page, chunk.*);
    const rows = args.order[chunk.start..chunk.end];
    var sides: Sides = .{ .out = args.spare[chunk.start..chunk.end] };
    var first: usize = 0;
    while (first + 2 * group <= rows.len) : (first += group) {
        if (rule.isScattered() and first + prefetch_rows + group <= rows.len) {
            inline for (rows[first + prefetch_rows ..][0..group]) |ahead| rule.prefetch(ahead);
        }
        var rights: u32 = 0;
        inline for (0..group) |lane| rights = 2 * rights + rule.goesRight(rows[first + group - 1 - lane]);
        sides.appendGroup(rows[first..][0..group], @truncate(rights));
    }
    for (rows[first..]) |row| sides.append(row, rule.goesRight(row));
    chunk.lefts = @intCast(sides.lefts);
}

fn Rule(comptime Cell: type, comptime sparse: bool, comptime categorical: bool) type {
    return struct {
        cells: []const Cell,
        stride: usize,
        row_starts: []const u32,
        offset: u32,
        missing: u32,
        set: []const u32,
        /// Missing is the last bin, so the bins that go right are one range, with it or without.
        first_right: u32,
        right_bins: u32,

        fn init(page: Page, chunk: Chunk) @This() {
            const split = chunk.split;
            const missing = page.missingBin(split.feature);
            return .{
                .cells = if (sparse) page.typed(Cell) else page.column(Cell, split.feature).cells,
                .stride = if (sparse) 0 else page.column(Cell, split.feature).stride,
                .row_starts = page.row_starts,
                .offset = page.offsets[split.feature],
                .missing = missing,
                .set = chunk.set,
                .first_right = split.bin,
                .right_bins = missing - split.bin + @intFromBool(split.default_left == 0),
            };
        }

        inline fn isScattered(self: @This()) bool {
            return sparse or self.stride > 4;
        }

        inline fn prefetch(self: @This(), row: usize) void {
            @prefetch(self.cells.ptr + if (sparse) self.row_starts[row] else row * self.stride, .{});
        }

        inline fn goesRight(self: @This(), row: usize) u32 {
            const bin: u32 = if (sparse) self.sparseBin(row) else self.cells[row * self.stride];
            if (categorical) return self.set[bin / 32] >> @truncate(bin) & 1;
            return @intFromBool(bin -% self.first_right < self.right_bins);
        }

        inline fn sparseBin(self: @This(), row: usize) u32 {
            const slots = self.cells[self.row_starts[row]..self.row_starts[row + 1]];
            const at = countBelow(Cell, slots, @truncate(self.offset));
            return if (at == slots.len) self.missing else @min(slots[at] - self.offset, self.missing);
        }
    };
}

/// The split's categories, with a bit for every bin, that of missing values included.
fn rightSet(args: *const Args, split: Split, scratch: abi.Scratch) abi.Error![]const u32 {
    if (split.words == 0) return &.{};
    const missing = args.page.missingBin(split.feature);
    const set = try scratch.alloc(u32, missing / 32 + 1);
    for (set, 0..) |*word, i| word.* = if (i < split.words) args.categories[split.first_word + i] else 0;
    const bit = @as(u32, 1) << @truncate(missing);
    set[missing / 32] = set[missing / 32] & ~bit | if (split.default_left == 0) bit else 0;
    return set;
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
