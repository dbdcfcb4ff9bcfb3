//! Finds the records of delimited text, and the cells of each.
//!
//! The text is cut into parts after line ends, on the guess that these are not inside quotes. The
//! parts are counted side by side, and one that was guessed wrong is counted again from its true
//! start. Each then knows where its cells and records go, and they are written side by side.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const simd = @import("../simd.zig");
const Position = @import("splitter.zig").Position;
const Splitter = @import("splitter.zig").Splitter;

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
    /// About how much text is one task.
    part_bytes: usize,
    threads: usize,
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

const Part = struct {
    /// Where its first record starts, unless that is inside quotes.
    guess: usize,
    /// The end of its last whole record, counted from `guess`.
    counted: Position = .{},
    /// Where its first record does start.
    first: Position = .{},
};

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const len = args.text.len;
    try abi.require(len < 1 << 31 and args.starts.len >= len + 2);
    try abi.require(args.records.len > len and args.found.len == 1 and args.part_bytes > 0);
    const guessed = try guessParts(args, scratch);
    parallel.each(args.threads, guessed.len - 1, .{ args, guessed }, count);
    const parts = joinParts(args, guessed);
    args.starts[0] = 0;
    parallel.each(args.threads, parts.len, .{ args, parts }, write);
}

fn guessParts(args: *const Args, scratch: abi.Scratch) abi.Error![]Part {
    const text = args.text;
    const parts = try scratch.alloc(Part, if (args.threads > 1) text.len / args.part_bytes + 1 else 1);
    parts[0] = .{ .guess = 0 };
    for (1..parts.len) |i| {
        const end = lineEnd(text, parts[i - 1].guess + args.part_bytes - 1) orelse return parts[0..i];
        const pair = std.mem.startsWith(u8, text[end..], "\r\n");
        parts[i] = .{ .guess = end + 1 + @intFromBool(pair) };
    }
    return parts;
}

/// The first at or after `start`.
fn lineEnd(text: []const u8, start: usize) ?usize {
    const Bytes = @Vector(32, u8);
    var at = start;
    while (at + 32 <= text.len) : (at += 32) {
        const bytes = simd.bytesAt(32, text, at);
        if (@reduce(.Or, (bytes == @as(Bytes, @splat('\n'))) | (bytes == @as(Bytes, @splat('\r'))))) break;
    }
    return std.mem.findAnyPos(u8, text, at, "\r\n");
}

/// It sees no text beyond the part, so that a wrong guess costs no more than a right one.
fn count(context: struct { *const Args, []Part }, index: usize, _: usize) void {
    const args, const parts = context;
    const text = args.text[0..parts[index + 1].guess];
    const splitter: Splitter = .{ .text = text, .delimiter = args.delimiter, .last = false };
    var position: Position = .{ .at = parts[index].guess };
    while (true) position = splitter.pass(position, null) catch break;
    parts[index].counted = position;
}

/// Finds the true start of each part. Those after a record that is not whole are left out.
fn joinParts(args: *const Args, parts: []Part) []Part {
    const splitter = splitterOf(args);
    for (parts[0 .. parts.len - 1], parts[1..], 1..) |part, *next, joined| {
        var position = part.first;
        if (position.at == part.guess) position = .{
            .at = part.counted.at,
            .cells = position.cells + part.counted.cells,
            .lines = position.lines + part.counted.lines,
            .records = position.records + part.counted.records,
        };
        while (position.at < next.guess) position = splitter.pass(position, null) catch return parts[0..joined];
        next.first = position;
    }
    return parts;
}

fn write(context: struct { *const Args, []Part }, index: usize, _: usize) void {
    const args, const parts = context;
    const splitter = splitterOf(args);
    const is_last = index + 1 == parts.len;
    const starts = if (is_last) args.starts else args.starts[0 .. parts[index + 1].first.cells + 1];
    var position = parts[index].first;
    while (is_last or position.at < parts[index + 1].first.at) {
        const record = &args.records[position.records];
        record.* = .{ .first_cell = position.cells, .line = position.lines, .blank = 0 };
        const next = splitter.pass(position, starts) catch |stop| {
            args.found[0] = .{ .records = position.records, .bad_quote = @intFromBool(stop == error.BadQuote) };
            return;
        };
        record.blank = @intFromBool(isBlank(args.text[position.at .. next.at - 1], args.delimiter));
        position = next;
    }
}

fn splitterOf(args: *const Args) Splitter {
    return .{ .text = args.text, .delimiter = args.delimiter, .last = args.last };
}

fn isBlank(text: []const u8, delimiter: u8) bool {
    for (text) |byte| {
        if (byte != delimiter and byte != ' ' and byte != '\t' and byte != '\r') return false;
    }
    return true;
}
