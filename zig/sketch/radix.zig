//! A stable radix sort of keys, each with its row or all without.
const std = @import("std");

pub const Entries = struct {
    keys: []u32,
    /// One for each key, or empty.
    rows: []u32,

    pub fn init(scratch: std.mem.Allocator, len: usize, with_rows: bool) !Entries {
        return .{ .keys = try scratch.alloc(u32, len), .rows = try scratch.alloc(u32, if (with_rows) len else 0) };
    }

    pub fn slice(self: Entries, start: usize, end: usize) Entries {
        return .{ .keys = self.keys[start..end], .rows = if (self.rows.len > 0) self.rows[start..end] else self.rows };
    }

    /// Does nothing where both are the same.
    pub fn copyTo(self: Entries, to: Entries) void {
        if (self.keys.ptr == to.keys.ptr) return;
        @memcpy(to.keys, self.keys);
        @memcpy(to.rows, self.rows);
    }
};

/// Three digits cover a key, and the counters of one fit the first-level cache.
pub const digits = 3;
const digit_bits = 11;
pub const Counts = [1 << digit_bits]u32;
const most_inserted = 96;

/// `spare` is as long as `entries`.
pub fn sort(entries: Entries, spare: Entries) void {
    if (entries.keys.len <= most_inserted) return insertionSort(entries);
    var counts: [digits]Counts = @splat(@splat(0));
    for (entries.keys) |key| {
        inline for (0..digits) |place| counts[place][digit(key, place)] += 1;
    }
    var from = entries;
    var to = spare;
    inline for (&counts, 0..) |*next, place| {
        // Small integers and codes share their low digits, which then need no pass.
        if (next[digit(from.keys[0], place)] != from.keys.len) {
            toStarts(next);
            scatter(place, from, to, next);
            std.mem.swap(Entries, &from, &to);
        }
    }
    from.copyTo(entries);
}

pub inline fn digit(key: u32, comptime place: usize) std.meta.Int(.unsigned, digit_bits) {
    return @truncate(key >> place * digit_bits);
}

/// Replaces each count by the sum of those before it.
pub fn toStarts(counts: *Counts) void {
    var start: u32 = 0;
    for (counts) |*count| {
        start += count.*;
        count.* = start - count.*;
    }
}

/// Moves each entry to where `next` says for its digit, and moves that place on.
pub fn scatter(comptime place: usize, from: Entries, to: Entries, next: *Counts) void {
    if (from.rows.len == 0) {
        for (from.keys) |key| to.keys[take(&next[digit(key, place)])] = key;
    } else for (from.keys, from.rows) |key, row| {
        const at = take(&next[digit(key, place)]);
        to.keys[at] = key;
        to.rows[at] = row;
    }
}

inline fn take(next: *u32) u32 {
    const at = next.*;
    next.* = at + 1;
    return at;
}

fn insertionSort(entries: Entries) void {
    for (0..entries.keys.len) |i| {
        var at = i;
        while (at > 0 and entries.keys[at - 1] > entries.keys[at]) : (at -= 1) {
            std.mem.swap(u32, &entries.keys[at - 1], &entries.keys[at]);
            if (entries.rows.len > 0) std.mem.swap(u32, &entries.rows[at - 1], &entries.rows[at]);
        }
    }
}
