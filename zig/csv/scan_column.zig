//! Reads one column of split text. Plain numbers get their values. The other cells are grouped by
//! their bytes, so that the caller looks at each spelling once.
const std = @import("std");
const abi = @import("../abi.zig");
const plain_number = @import("plain_number.zig");

pub const Args = struct {
    text: []const u8,
    /// As split_records.zig leaves them.
    starts: []const u32,
    /// The first cell of each row, or `no_cells`.
    rows: []const u32,
    position: u32,
    /// Which cells are plain numbers: none, those without a fraction, or those with this mark too.
    numbers: enum(u8) { none, whole, point, comma },
    /// For each row: its plain number, or else NaN.
    values: []f64,
    /// For each row: 0 if it is empty or a plain number, or else 1 + the index of its spelling.
    codes: []u32,
    /// In order of first appearance. Takes an item for each row.
    spellings: []Spelling,
    /// One item.
    found: []Found,
};

const no_cells = std.math.maxInt(u32);

const Spelling = extern struct { first_row: u32, count: u32 };
const Found = extern struct { numbers: u32, spellings: u32 };

pub fn run(shared: *const Args, scratch: abi.Scratch) abi.Error!void {
    const args = shared.*;
    const rows = args.rows.len;
    try abi.require(args.values.len >= rows and args.codes.len >= rows);
    try abi.require(args.spellings.len >= rows and args.found.len == 1);
    const mark: ?u8 = switch (args.numbers) {
        .none, .whole => null,
        .point => '.',
        .comma => ',',
    };
    var seen: std.StringHashMapUnmanaged(u32) = .empty;
    var numbers: u32 = 0;
    for (args.rows, args.values[0..rows], args.codes[0..rows], 0..) |first, *value, *code, row| {
        value.* = std.math.nan(f64);
        code.* = 0;
        if (first == no_cells) continue;
        const text = try cell(&args, @as(usize, first) + args.position);
        if (text.len == 0) continue;
        if (args.numbers != .none) if (plain_number.parse(unquoted(text), mark)) |number| {
            value.* = number;
            numbers += 1;
            continue;
        };
        const entry = try seen.getOrPut(scratch, text);
        if (!entry.found_existing) {
            entry.value_ptr.* = seen.count() - 1;
            args.spellings[entry.value_ptr.*] = .{ .first_row = @intCast(row), .count = 0 };
        }
        args.spellings[entry.value_ptr.*].count += 1;
        code.* = entry.value_ptr.* + 1;
    }
    args.found[0] = .{ .numbers = numbers, .spellings = seen.count() };
}

/// Without the spaces around it.
inline fn cell(args: *const Args, index: usize) abi.Error![]const u8 {
    try abi.require(index + 1 < args.starts.len);
    var start: usize = args.starts[index];
    var end: usize = args.starts[index + 1];
    try abi.require(start < end and end <= args.text.len + 1);
    end -= 1;
    while (start < end and isSpace(args.text[start])) start += 1;
    while (start < end and isSpace(args.text[end - 1])) end -= 1;
    return args.text[start..end];
}

inline fn isSpace(byte: u8) bool {
    return byte <= ' ' and (byte == ' ' or byte == '\t' or byte == '\r');
}

inline fn unquoted(text: []const u8) []const u8 {
    const quoted = text[0] == '"' and text.len > 1 and text[text.len - 1] == '"';
    return if (quoted) text[1 .. text.len - 1] else text;
}
