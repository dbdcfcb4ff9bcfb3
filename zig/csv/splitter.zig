//! Walks over the records of delimited text.
//!
//! A record ends at "\n", "\r\n" or "\r" outside quotes. A quote opens a cell only if nothing but
//! spaces comes before it, so 5" is plain text.
const std = @import("std");
const simd = @import("../simd.zig");

/// A place in the text, and how much comes before it.
pub const Position = struct { at: usize = 0, cells: u32 = 0, lines: u32 = 0, records: u32 = 0 };

/// Why a record is not whole.
pub const Stop = error{ OutOfText, BadQuote };

const lanes = 64;

/// A bit for each byte of a block.
const Marks = struct { delimiters: u64, others: u64 };

pub const Splitter = struct {
    text: []const u8,
    delimiter: u8,
    /// True when no text follows, so that its end also ends a record.
    last: bool,

    /// The position after the record at `from`. Without `starts`, its cells are only counted.
    /// Items of `starts` beyond those of the record may be overwritten.
    pub inline fn pass(self: Splitter, from: Position, starts: ?[]u32) Stop!Position {
        const text = self.text;
        if (from.at >= text.len) return error.OutOfText;
        var cells = from.cells;
        var lines = from.lines;
        var cell_start = from.at;
        var at = from.at;
        while (at < text.len) {
            const marks = self.marksFrom(at);
            const ends = marks.delimiters & (marks.others -% 1) & ~marks.others;
            if (starts) |items| writeStarts(items[cells + 1 ..], at, ends);
            cells += @popCount(ends);
            if (ends != 0) cell_start = at + lanes - @clz(ends);
            if (marks.others == 0) {
                at += lanes;
                continue;
            }
            at += @ctz(marks.others);
            if (text[at] == '"') {
                const opens = std.mem.allEqual(u8, text[cell_start..at], ' ');
                at = if (opens) try self.passQuoted(at, &lines) else at + 1;
                continue;
            }
            const is_return = text[at] == '\r';
            // The "\n" of a "\r\n" may be in the text that follows.
            if (is_return and at + 1 == text.len and !self.last) return error.OutOfText;
            at += @intFromBool(is_return and self.has(at + 1, '\n'));
            lines += 1;
            break;
        } else {
            if (!self.last) return error.OutOfText;
            at = text.len;
        }
        if (starts) |items| items[cells + 1] = @intCast(at + 1);
        return .{ .at = at + 1, .cells = cells + 1, .lines = lines, .records = from.records + 1 };
    }

    /// The delimiters among the next bytes, and the quotes and line ends.
    inline fn marksFrom(self: Splitter, start: usize) Marks {
        const rest = self.text[start..];
        return if (rest.len >= lanes) self.marksIn(rest[0..lanes]) else self.lastMarks(rest);
    }

    noinline fn lastMarks(self: Splitter, rest: []const u8) Marks {
        var padded: [lanes]u8 = @splat(0xff);
        @memcpy(padded[0..rest.len], rest);
        const marks = self.marksIn(&padded);
        const present = (@as(u64, 1) << @intCast(rest.len)) - 1;
        return .{ .delimiters = marks.delimiters & present, .others = marks.others };
    }

    inline fn marksIn(self: Splitter, block: *const [lanes]u8) Marks {
        return .{ .delimiters = bitsOf(block, .{self.delimiter}), .others = bitsOf(block, .{ '"', '\n', '\r' }) };
    }

    /// The position after the quote that closes the one at `open`.
    fn passQuoted(self: Splitter, open: usize, lines: *u32) Stop!usize {
        var at = open + 1;
        var shields = false;
        while (true) : (at += 1) {
            if (at == self.text.len) return if (self.last) error.BadQuote else error.OutOfText;
            const byte = self.text[at];
            if (byte == '"') {
                at += 1;
                if (!self.has(at, '"')) break;
            } else if (self.endsCell(byte)) {
                shields = true;
                lines.* += @intFromBool(byte == '\n' or (byte == '\r' and !self.has(at + 1, '\n')));
            }
        }
        // Text may follow quotes that change no boundary, as in "Weird Al" Yankovic. After others,
        // it is the sign of a stray quote that has swallowed cells.
        if (shields) for (self.text[at..]) |byte| {
            if (self.endsCell(byte)) break;
            if (byte != ' ' and byte != '\t') return error.BadQuote;
        };
        return at;
    }

    fn endsCell(self: Splitter, byte: u8) bool {
        return byte == self.delimiter or byte == '\n' or byte == '\r';
    }

    fn has(self: Splitter, at: usize, byte: u8) bool {
        return at < self.text.len and self.text[at] == byte;
    }
};

/// A bit for each byte that is one of `wanted`.
inline fn bitsOf(block: *const [lanes]u8, wanted: anytype) u64 {
    var bits: u64 = 0;
    inline for (.{ 0, 32 }) |half| {
        const bytes = simd.bytesAt(32, block, half);
        var found: @Vector(32, bool) = @splat(false);
        inline for (wanted) |byte| found |= bytes == @as(@Vector(32, u8), @splat(byte));
        bits |= @as(u64, @as(u32, @bitCast(found))) << half;
    }
    return bits;
}

/// Writes the position after each of the `ends` of a block. Where there is room it writes eight
/// at a time, since a branch on their number would be mispredicted.
inline fn writeStarts(starts: []u32, block: usize, ends: u64) void {
    var left = ends;
    var done: usize = 0;
    while (left != 0 and done + 8 <= starts.len) : (done += 8) {
        inline for (0..8) |i| {
            // Volatile keeps the compiler from packing the eight into a vector, which is slower.
            @as(*volatile u32, &starts[done + i]).* = @intCast(block + 1 + @ctz(left));
            left &= left -% 1;
        }
    }
    while (left != 0) : (left &= left - 1) {
        starts[done] = @intCast(block + 1 + @ctz(left));
        done += 1;
    }
}
