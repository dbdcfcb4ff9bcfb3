//! Which way a split sends the rows of a page.
const abi = @import("../abi.zig");
const simd = @import("../simd.zig");
const countBelow = @import("../search.zig").countBelow;
const Page = @import("../page.zig").Page;
const Words = simd.Words;

pub const Split = extern struct {
    /// Its rows in the order.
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

pub const group = 8;
const prefetch_rows = 48;

/// Where a row's bin comes from. With `marks`, only its side is known.
const Lookup = enum { column, row, search, marks };

pub const Route = struct {
    split: Split,
    /// For a categorical split, a bit for every bin, that of missing values included.
    set: []const u32 = &.{},
    /// For a large node of an indexed sparse page, a bit for every row that goes right.
    marks: []u32 = &.{},

    pub fn init(scratch: abi.Scratch, page: Page, split: Split, categories: []const u32) abi.Error!Route {
        try abi.require(split.feature < page.features() and split.bin <= page.missingBin(split.feature));
        try abi.require(@as(usize, split.first_word) + split.words <= categories.len);
        var self: Route = .{ .split = split };
        if (split.words > 0) {
            const missing = page.missingBin(split.feature);
            const set = try scratch.alloc(u32, @max(missing / 32 + 1, group));
            for (set, 0..) |*word, i| word.* = if (i < split.words) categories[split.first_word + i] else 0;
            const bit = @as(u32, 1) << @truncate(missing);
            set[missing / 32] = set[missing / 32] & ~bit | if (split.default_left == 0) bit else 0;
            self.set = set;
        }
        // Searching a row costs as much as marking dozens.
        if (page.isSparse() and page.transposed.len > 0 and split.end - split.start > page.rows / 64) {
            self.marks = try scratch.alloc(u32, page.rows / 32 + 1);
        }
        return self;
    }

    /// Fills `marks`, from the entries that do not go the way of absent ones.
    pub fn mark(self: *const Route, page: Page) void {
        if (self.marks.len == 0) return;
        const absent = @intFromBool(self.split.default_left == 0);
        @memset(self.marks, 0 -% @as(u32, absent));
        for (0..page.missingBin(self.split.feature)) |bin| {
            const right = if (self.set.len > 0) bitOf(self.set, bin) else @intFromBool(bin >= self.split.bin);
            if (right == absent) continue;
            for (page.rowsIn(page.offsets[self.split.feature] + bin)) |row| self.marks[row / 32] ^= @as(u32, 1) << @truncate(row);
        }
    }

    /// Calls `body(rule, arguments...)` with a `Rule` that is compiled for this case.
    pub inline fn dispatch(self: *const Route, page: Page, comptime body: anytype, arguments: anytype) void {
        if (self.marks.len > 0) return @call(.auto, body, .{Rule(u8, .marks, false).init(page, self)} ++ arguments);
        const lookup: Lookup = if (page.isSparse()) .search else if (page.transposed.len > 0) .column else .row;
        inline for (.{ u8, u16, u32 }) |Cell| if (page.cell_bytes == @sizeOf(Cell)) switch (lookup) {
            .marks => unreachable,
            inline else => |known| switch (self.set.len > 0) {
                inline else => |categorical| @call(.never_inline, body, .{Rule(Cell, known, categorical).init(page, self)} ++ arguments),
            },
        };
    }
};

fn Rule(comptime Cell: type, comptime lookup: Lookup, comptime categorical: bool) type {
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

        const dense = lookup == .column or lookup == .row;

        fn init(page: Page, route: *const Route) @This() {
            const split = route.split;
            const missing = page.missingBin(split.feature);
            return .{
                .cells = switch (lookup) {
                    .column => page.column(Cell, split.feature),
                    .row => page.typed(Cell)[split.feature..],
                    .search, .marks => page.typed(Cell),
                },
                .stride = page.features(),
                .row_starts = page.row_starts,
                .offset = page.offsets[split.feature],
                .missing = missing,
                .set = if (lookup == .marks) route.marks else route.set,
                .first_right = split.bin,
                .right_bins = missing - split.bin + @intFromBool(split.default_left == 0),
            };
        }

        pub inline fn goesRight(self: @This(), row: usize) u32 {
            if (lookup == .marks) return bitOf(self.set, row);
            const bin: u32 = if (dense) self.cell(row) else self.sparseBin(row);
            return if (categorical) bitOf(self.set, bin) else @intFromBool(bin -% self.first_right < self.right_bins);
        }

        /// Bit `i` is for `rows[i]`, of which there are at least `group`.
        pub inline fn groupGoesRight(self: @This(), rows: []const u32) u8 {
            if ((lookup == .row or lookup == .search) and prefetch_rows + group <= rows.len) {
                inline for (rows[prefetch_rows..][0..group]) |row| @prefetch(self.cells.ptr + if (dense) row * self.stride else self.row_starts[row], .{});
            }
            if (!dense or !simd.has_avx2 or (categorical and Cell != u8)) {
                var rights: u32 = 0;
                inline for (0..group) |lane| rights = 2 * rights + self.goesRight(rows[group - 1 - lane]);
                return @truncate(rights);
            }
            var cells: @Vector(group, Cell) = undefined;
            inline for (rows[0..group], 0..) |row, lane| cells[lane] = self.cell(row);
            const bins: Words = cells;
            if (!categorical) return @bitCast(bins -% @as(Words, @splat(self.first_right)) < @as(Words, @splat(self.right_bins)));
            const words = simd.permute(self.set[0..group].*, bins >> @splat(5));
            return @bitCast(words >> @truncate(bins) & @as(Words, @splat(1)) != @as(Words, @splat(0)));
        }

        inline fn cell(self: @This(), row: usize) Cell {
            return self.cells[if (lookup == .column) row else row * self.stride];
        }

        inline fn sparseBin(self: @This(), row: usize) u32 {
            const bins = self.cells[self.row_starts[row]..self.row_starts[row + 1]];
            const at = countBelow(Cell, bins, @truncate(self.offset));
            return if (at == bins.len) self.missing else @min(bins[at] - self.offset, self.missing);
        }
    };
}

inline fn bitOf(set: []const u32, member: usize) u32 {
    return set[member / 32] >> @truncate(member) & 1;
}
