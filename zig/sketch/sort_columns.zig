//! Sorts each column by key. The sort is stable, so rows with equal keys stay in rising order.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const Columns = @import("columns.zig").Columns;

pub const Args = struct { columns: Columns, threads: usize };

/// Three digits cover a key, and the counters of one fit the first-level cache.
const digit_bits = 11;
const digits = 3;
const Digit = std.meta.Int(.unsigned, digit_bits);
const insertion_limit = 96;

const Entries = struct { keys: []u32, rows: []u32 };

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const columns = args.columns;
    try columns.check();
    const threads = @min(columns.starts.len, parallel.threadsFor(args.threads, columns.keys.len * 4));
    const longest = columns.longest();
    const spares = try scratch.alloc(Entries, threads);
    for (spares) |*spare| spare.* = .{
        .keys = try scratch.alloc(u32, longest),
        .rows = try scratch.alloc(u32, if (columns.rows.len > 0) longest else 0),
    };
    parallel.ranges(threads, columns.starts.len, columns.perTask(), .{ columns, spares }, sortRange);
}

fn sortRange(context: struct { Columns, []Entries }, range: parallel.Range, thread: usize) void {
    const columns, const spares = context;
    for (columns.starts[range.start..range.end], columns.ends[range.start..range.end]) |start, end| {
        const keys = columns.keys[start..end];
        if (columns.rows.len > 0) {
            sort(true, .{ .keys = keys, .rows = columns.rows[start..end] }, spares[thread]);
        } else sort(false, .{ .keys = keys, .rows = &.{} }, spares[thread]);
    }
}

fn sort(comptime with_rows: bool, entries: Entries, spare: Entries) void {
    const len = entries.keys.len;
    if (len <= insertion_limit) return insertionSort(with_rows, entries);

    var counts: [digits][1 << digit_bits]u32 = @splat(@splat(0));
    for (entries.keys) |key| {
        inline for (0..digits) |place| counts[place][digit(key, place)] += 1;
    }
    var from = entries;
    var to = spare;
    inline for (&counts, 0..) |*next, place| {
        // Small integers and codes share their low digits, which then need no pass.
        if (next[digit(from.keys[0], place)] != len) {
            var start: u32 = 0;
            for (next) |*count| {
                start += count.*;
                count.* = start - count.*;
            }
            for (from.keys[0..len], 0..) |key, i| {
                const at = next[digit(key, place)];
                next[digit(key, place)] = at + 1;
                to.keys[at] = key;
                if (with_rows) to.rows[at] = from.rows[i];
            }
            std.mem.swap(Entries, &from, &to);
        }
    }
    if (from.keys.ptr == entries.keys.ptr) return;
    @memcpy(entries.keys, from.keys[0..len]);
    if (with_rows) @memcpy(entries.rows, from.rows[0..len]);
}

inline fn digit(key: u32, comptime place: usize) Digit {
    return @truncate(key >> place * digit_bits);
}

fn insertionSort(comptime with_rows: bool, entries: Entries) void {
    for (0..entries.keys.len) |i| {
        var at = i;
        while (at > 0 and entries.keys[at - 1] > entries.keys[at]) : (at -= 1) {
            std.mem.swap(u32, &entries.keys[at - 1], &entries.keys[at]);
            if (with_rows) std.mem.swap(u32, &entries.rows[at - 1], &entries.rows[at]);
        }
    }
}
