//! Finds the records of delimited text, and the cells of each.
//!
//! A record ends at "\n", "\r\n" or "\r" outside quotes. A quote opens a cell only if nothing but
//! spaces comes before it, so 5" is plain text.
const std = @import("std");
const abi = @import("../abi.zig");

pub const Args = struct {
    text: []const u8,
    delimiter: u8,
    /// True when no text follows, so that its end also ends a record.
    last: bool,
    /// Cell i is `text[starts[i] .. starts[i + 1] - 1]`, with its quotes and spaces, and with the
    /// "\r" of a "\r\n". Takes `text.len + 2` items.
    starts: []u32,
    /// The whole records, and then one that says where the rest begins. Takes `text.len + 1` items.
    records: []Record,
    /// One item.
    found: []Found,
};

const Record = extern struct {
    first_cell: u32,
    /// Line breaks before the record.
    line: u32,
    /// 1 when it holds only spaces and delimiters.
    blank: u32,
};

const Found = extern struct {
    records: u32,
    /// 1 when the rest begins with a record whose quote is not closed as it should be.
    bad_quote: u32,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const len = args.text.len;
    try abi.require(len < 1 << 31 and args.starts.len >= len + 2);
    try abi.require(args.records.len > len and args.found.len == 1);
    var splitter: Splitter = .{ .text = args.text, .delimiter = args.delimiter, .last = args.last, .starts = args.starts };
    splitter.starts[0] = 0;
    var count: u32 = 0;
    while (true) : (count += 1) {
        const start = splitter.starts[splitter.cells];
        args.records[count] = .{ .first_cell = splitter.cells, .line = splitter.line, .blank = 0 };
        splitter.record() catch |stop| {
            args.found[0] = .{ .records = count, .bad_quote = @intFromBool(stop == error.BadQuote) };
            return;
        };
        args.records[count].blank = @intFromBool(isBlank(args.text[start .. splitter.starts[splitter.cells] - 1], args.delimiter));
    }
}

fn isBlank(text: []const u8, delimiter: u8) bool {
    for (text) |byte| {
        if (byte != delimiter and byte != ' ' and byte != '\t' and byte != '\r') return false;
    }
    return true;
}

const Stop = error{ OutOfText, BadQuote };
const lanes = 32;
const Bytes = @Vector(lanes, u8);

const Splitter = struct {
    text: []const u8,
    delimiter: u8,
    last: bool,
    starts: []u32,
    cells: u32 = 0,
    line: u32 = 0,

    fn record(self: *Splitter) Stop!void {
        var block: usize = self.starts[self.cells];
        if (block >= self.text.len) return error.OutOfText;
        blocks: while (block < self.text.len) {
            var marks = self.marksFrom(block);
            while (marks != 0) : (marks &= marks - 1) {
                const at = block + @ctz(marks);
                const byte = self.text[at];
                if (byte == self.delimiter) {
                    self.endCell(at);
                } else if (byte != '"') {
                    return self.endLine(at);
                } else if (std.mem.allEqual(u8, self.text[self.starts[self.cells]..at], ' ')) {
                    block = try self.passQuoted(at);
                    continue :blocks;
                }
            }
            block += lanes;
        }
        if (!self.last) return error.OutOfText;
        self.endCell(self.text.len);
    }

    /// A bit for each delimiter, quote and line end among the next bytes.
    fn marksFrom(self: *const Splitter, start: usize) u32 {
        const rest = self.text[start..];
        if (rest.len >= lanes) return self.marksIn(rest[0..lanes].*);
        var padded: [lanes]u8 = @splat(0xff);
        @memcpy(padded[0..rest.len], rest);
        return self.marksIn(padded) & ((@as(u32, 1) << @intCast(rest.len)) - 1);
    }

    fn marksIn(self: *const Splitter, bytes: Bytes) u32 {
        var marks: u32 = 0;
        inline for (.{ self.delimiter, '"', '\n', '\r' }) |byte| {
            marks |= @bitCast(bytes == @as(Bytes, @splat(byte)));
        }
        return marks;
    }

    fn endCell(self: *Splitter, at: usize) void {
        self.cells += 1;
        self.starts[self.cells] = @intCast(at + 1);
    }

    fn endLine(self: *Splitter, at: usize) Stop!void {
        const is_return = self.text[at] == '\r';
        // The "\n" of a "\r\n" may be in the text that follows.
        if (is_return and at + 1 == self.text.len and !self.last) return error.OutOfText;
        self.endCell(at + @intFromBool(is_return and self.has(at + 1, '\n')));
        self.line += 1;
    }

    /// The position after the quote that closes the one at `open`.
    fn passQuoted(self: *Splitter, open: usize) Stop!usize {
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
                self.line += @intFromBool(byte == '\n' or (byte == '\r' and !self.has(at + 1, '\n')));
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

    fn endsCell(self: *const Splitter, byte: u8) bool {
        return byte == self.delimiter or byte == '\n' or byte == '\r';
    }

    fn has(self: *const Splitter, at: usize, byte: u8) bool {
        return at < self.text.len and self.text[at] == byte;
    }
};
