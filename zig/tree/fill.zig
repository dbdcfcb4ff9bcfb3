//! Adds the gradient pairs of some rows to one histogram.
const std = @import("std");
const fixed = @import("../fixed.zig");
const simd = @import("../simd.zig");
const Page = @import("../page.zig").Page;
const Range = @import("../parallel.zig").Range;
const Sum = fixed.Sum;

/// The most features in one call of `dense`: about a cache line of cells.
pub const tile_features = 9 * group_features;
/// Features whose bins fit the first-level cache together.
const group_features = 7;
/// Enough rows to pay for bringing a group's bins into that cache.
const block_rows = 1024;
const prefetch_rows = 16;
/// Fewer rows do not pay for clearing and unpacking a packed histogram.
const least_packed_rows = 4096;

pub const Source = struct {
    page: Page,
    /// Cells from one dense row to the next.
    stride: usize,
    pairs: []const fixed.Pair,
    scale: fixed.Scale,
    grid: fixed.Grid,

    pub fn of(page: Page, pairs: []const fixed.Pair, scale: fixed.Scale, grid: fixed.Grid) Source {
        return .{ .page = page, .stride = page.features(), .pairs = pairs, .scale = scale, .grid = grid };
    }
};

/// Adds at most `tile_features` of a dense page, or all features of a sparse one.
pub fn ofPage(source: *const Source, rows: []const u32, features: Range, histogram: []Sum) void {
    const page = source.page;
    if (page.isSparse()) return page.dispatch(sparse, .{ source, rows, histogram });
    var room: [tile_features][]Sum = undefined;
    const bins = room[0..features.len()];
    for (bins, features.start..) |*own, feature| own.* = histogram[page.offsets[feature]..page.offsets[feature + 1]];
    page.dispatch(dense, .{ source, rows, features.start, bins });
}

fn sparse(comptime Cell: type, source: *const Source, rows: []const u32, histogram: []Sum) void {
    const cells = source.page.typed(Cell);
    const starts = source.page.row_starts;
    const pairs, const scale = .{ source.pairs, source.scale };
    for (rows, 0..) |row, i| {
        const ahead = rows[@min(i + prefetch_rows / 2, rows.len - 1)];
        @prefetch(&starts[rows[@min(i + prefetch_rows, rows.len - 1)]], .{});
        inline for (0..3) |line| @prefetch(cells.ptr + starts[ahead] + line * 64 / @sizeOf(Cell), .{});
        @prefetch(&pairs[ahead], .{});

        if (fixed.isZero(pairs[row])) continue;
        const pair = scale.convert(pairs[row]);
        for (cells[starts[row]..starts[row + 1]]) |bin| fixed.add(&histogram[bin], pair);
    }
}

/// `bins` has those of each column from `first` on.
pub fn dense(comptime Cell: type, source: *const Source, rows: []const u32, first: usize, bins: [][]Sum) void {
    if (Cell != u8 or bins.len <= group_features) return switch (bins.len) {
        inline 1...group_features => |count| byRow(Cell, source, rows, first, bins[0..count].*),
        else => if (Cell != u8) byRow(Cell, source, rows, first, bins),
    };
    if (source.grid.bits > 0 and rows.len >= least_packed_rows) return byPacking(source, rows, first, bins);
    byGroup(Sum, source, source.scale, rows, first, bins);
}

/// Converts the pairs of a few rows in vectors, and then adds them. The rows come from all quarters
/// of the list in turn: in sorted data neighbours share a bin, and each addition would wait for the
/// one before.
noinline fn byRow(comptime Cell: type, source: *const Source, rows: []const u32, first: usize, given: anytype) void {
    // A copy of its own need not be read again after every store.
    var bins = given;
    _ = &bins;
    const streams = 4;
    const steps = 16;
    const tile: Tile(Cell) = .of(source, first, bins.len);
    const scale = source.scale;
    const length = rows.len / streams;
    var start: usize = 0;
    while (start < length) : (start += steps) {
        var terms: [steps][streams]Sum align(64) = undefined;
        var cells: [steps][streams]if (Cell == u8) u64 else [*]const Cell = undefined;
        const count = @min(steps, length - start);
        for (terms[0..count], cells[0..count], start..) |*own_terms, *own_cells, i| {
            var pairs: [streams]fixed.Pair = undefined;
            inline for (&pairs, own_cells, 0..) |*pair, *own, stream| {
                tile.prefetch(rows[stream * length + @min(i + steps, length - 1)], 3);
                const row = rows[stream * length + i];
                pair.* = tile.pairs[row];
                const all = tile.cells[row * tile.stride ..][0..bins.len];
                own.* = if (Cell == u8) std.mem.readInt(std.meta.Int(.unsigned, 8 * bins.len), all, .little) else all.ptr;
            }
            own_terms.* = @bitCast(scale.convertAll(2 * streams, @bitCast(pairs)));
        }
        for (terms[0..count], cells[0..count]) |*own_terms, *own_cells| {
            const four = .{ own_cells[0], own_cells[1], own_cells[2], own_cells[3] };
            inline for (own_terms, four) |term, own| if (Cell == u8) Block(Sum).addTerm(bins, term, own) else addRow(bins, own, term);
        }
    }
    for (rows[streams * length ..]) |row| addRow(bins, tile.cells[row * tile.stride ..].ptr, scale.convert(tile.pairs[row]));
}

/// `bins` is an array or a slice.
inline fn addRow(bins: anytype, cells: anytype, term: fixed.Wide) void {
    if (@typeInfo(@TypeOf(bins)) == .array) {
        inline for (bins, 0..) |own, i| fixed.add(&own[cells[i]], term);
    } else if (@reduce(.Or, term) != 0) for (bins, cells) |own, cell| fixed.add(&own[cell], term);
}

/// Some neighbouring features of a dense page, and the pairs of its rows.
fn Tile(comptime Cell: type) type {
    return struct {
        cells: []const Cell,
        stride: usize,
        count: usize,
        pairs: []const fixed.Pair,

        inline fn of(source: *const Source, first: usize, count: usize) @This() {
            const cells = source.page.typed(Cell);
            return .{ .cells = cells[@min(first, cells.len)..], .stride = source.stride, .count = count, .pairs = source.pairs };
        }

        inline fn prefetch(self: @This(), row: usize, comptime locality: u2) void {
            const cells = self.cells.ptr + row * self.stride;
            @prefetch(cells, .{ .locality = locality });
            if (self.count > group_features) @prefetch(cells + self.count - 1, .{ .locality = locality });
            @prefetch(self.pairs.ptr + row, .{ .locality = locality });
        }
    };
}

/// Gathers a block of rows, and then adds it to one group of features at a time. Row by row, most
/// additions would miss the first-level cache.
fn byGroup(comptime Term: type, source: *const Source, scale: fixed.Scale, rows: []const u32, first: usize, bins: []const []Term) void {
    const tile: Tile(u8) = .of(source, first, bins.len);
    const groups = (bins.len + group_features - 1) / group_features;
    var block: Block(Term) = undefined;
    var start: usize = 0;
    while (start < rows.len) : (start += block_rows) {
        switch (groups) {
            inline 2...tile_features / group_features => |count| block.gather(count, tile, scale, rows[start..]),
            else => unreachable,
        }
        var coming = rows[@min(start + block_rows, rows.len)..@min(start + 2 * block_rows, rows.len)];
        for (0..groups) |group| switch (@min(group_features, bins.len - group * group_features)) {
            inline 1...group_features => |count| coming = block.add(group, count, bins[group * group_features ..][0..count].*, tile, coming),
            else => unreachable,
        };
    }
}

fn Block(comptime Term: type) type {
    return struct {
        count: usize,
        terms: [block_rows]Term align(64),
        /// For each group and row, its cells from the low byte on. The padding keeps the groups
        /// from competing for one cache set.
        words: [tile_features / group_features][block_rows + 8]u64,

        noinline fn gather(self: *@This(), comptime groups: usize, tile: Tile(u8), scale: fixed.Scale, rows: []const u32) void {
            // The last word ends with the tile, since the page may too.
            const last = tile.count - 8;
            const overlap: u6 = @intCast(8 * ((groups - 1) * group_features - last));
            const own = rows[0..@min(rows.len, block_rows)];
            var pairs: [block_rows]fixed.Pair = undefined;
            var zeros: usize = 0;
            for (own, 0..) |row, i| {
                if (i + prefetch_rows < rows.len) tile.prefetch(rows[i + prefetch_rows], 3);
                const cells = tile.cells[row * tile.stride ..];
                pairs[i] = tile.pairs[row];
                inline for (0..groups - 1) |group| self.words[group][i] = wordAt(cells, group * group_features);
                self.words[groups - 1][i] = wordAt(cells, last) >> overlap;
                zeros += @intFromBool(fixed.isZero(tile.pairs[row]));
            }
            self.count = own.len;
            if (zeros > own.len / 16) self.dropZeros(groups, &pairs);
            self.convert(scale, &pairs);
        }

        inline fn dropZeros(self: *@This(), comptime groups: usize, pairs: *[block_rows]fixed.Pair) void {
            var count: usize = 0;
            for (0..self.count) |i| {
                const pair = pairs[i];
                pairs[count] = pair;
                inline for (0..groups) |group| self.words[group][count] = self.words[group][i];
                count += @intFromBool(!fixed.isZero(pair));
            }
            self.count = count;
        }

        /// The last vector may take in pairs past the end, whose terms nothing reads.
        inline fn convert(self: *@This(), scale: fixed.Scale, pairs: *const [block_rows]fixed.Pair) void {
            const together = 4;
            var at: usize = 0;
            while (at < self.count) : (at += together) {
                const sums = scale.convertAll(2 * together, @bitCast(pairs[at..][0..together].*));
                self.terms[at..][0..together].* = if (Term == Sum) @bitCast(sums) else fixed.packAll(together, sums);
            }
        }

        /// The memory system would idle meanwhile, so it starts on the `coming` rows. Returns the rest of them.
        noinline fn add(self: *const @This(), group: usize, comptime count: usize, bins: [count][]Term, tile: Tile(u8), coming: []const u32) []const u32 {
            const terms, const words = .{ self.terms[0..self.count], self.words[group][0..self.count] };
            // In registers, the addresses need not be read again after every store.
            var starts: [count][*]Term = undefined;
            inline for (&starts, bins) |*start, own| start.* = own.ptr;
            // Words are read two rows early, so that no address waits for a load behind the stores.
            var word, var next = self.words[group][0..2].*;
            var at: usize = 0;
            while (at + 4 <= terms.len) : (at += 4) {
                if (at / 4 < coming.len) tile.prefetch(coming[at / 4], 2);
                inline for (0..4) |i| {
                    const later = self.words[group][at + i + 2];
                    addTerm(starts, terms[at + i], word);
                    word, next = .{ next, later };
                }
            }
            for (terms[at..], words[at..]) |term, last| addTerm(starts, term, last);
            return coming[@min(at / 4, coming.len)..];
        }

        inline fn addTerm(bins: anytype, term: Term, word: u64) void {
            const value: if (Term == Sum) fixed.Wide else Term = term;
            inline for (bins, 0..) |own, i| {
                const bin = &own[word >> 8 * i & 0xff];
                if (Term == Sum) fixed.add(bin, value) else bin.* +%= value;
            }
        }
    };
}

inline fn wordAt(cells: []const u8, first: usize) u64 {
    return std.mem.readInt(u64, cells[first..][0..8], .little);
}

/// Low-bit pairs add up in half the room, for as many rows as cannot overflow it.
fn byPacking(source: *const Source, rows: []const u32, first: usize, bins: []const []Sum) void {
    const grid = source.grid;
    const step = grid.step(source.scale);
    var room: [tile_features][256]fixed.Packed = undefined;
    var packed_bins: [tile_features][]fixed.Packed = undefined;
    var start: usize = 0;
    while (start < rows.len) : (start += grid.packedRows()) {
        for (packed_bins[0..bins.len], room[0..bins.len], bins) |*own, *sums, wide| {
            own.* = sums[0..@min(sums.len, wide.len)];
            simd.clear(own.*);
        }
        const part = rows[start..@min(start + grid.packedRows(), rows.len)];
        byGroup(fixed.Packed, source, grid.scale, part, first, packed_bins[0..bins.len]);
        for (bins, packed_bins[0..bins.len]) |own, sums| {
            for (own[0..sums.len], sums) |*bin, sum| fixed.add(bin, fixed.unpack(sum) *% step);
        }
    }
}
