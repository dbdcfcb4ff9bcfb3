//! Adds each leaf's value to the margins of its rows, and puts the rows back in order.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const countBelow = @import("../search.zig").countBelow;

pub const Args = struct {
    /// Two halves of row numbers, rising within each leaf. The first then becomes 0, 1, 2 and so
    /// on: the order that the next tree starts from.
    order: []u32,
    leaves: []const extern struct { start: u32, end: u32 },
    /// By leaf, then by target.
    values: []const f32,
    /// Row-major, with `outputs` columns, of which the targets start at `first_output`.
    margins: []f32,
    outputs: usize,
    first_output: usize,
    threads: usize,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const rows = args.order.len / 2;
    try abi.require(args.leaves.len > 0 and args.values.len % args.leaves.len == 0);
    try abi.require(args.first_output + args.values.len / args.leaves.len <= args.outputs);
    try abi.require(args.margins.len == rows * args.outputs and args.order.len == 2 * rows);
    for (args.leaves) |leaf| try abi.require(leaf.start <= leaf.end and leaf.end <= args.order.len);
    parallel.ranges(args.threads, rows, taskRows(rows, args.leaves.len, args.threads), args, addRange);
    renumber(args.order, args.threads);
}

/// A task takes a range of rows from every leaf: its margins stay in cache, and are its alone.
pub fn taskRows(rows: usize, leaves: usize, threads: usize) usize {
    return @max(@min(1 << 15, rows / (2 * @max(threads, 1))), 1 << 13, 64 * leaves);
}

/// Those of some rising rows that lie in the range.
pub fn within(rows: []const u32, range: parallel.Range) []const u32 {
    return rows[countBelow(u32, rows, @intCast(range.start))..countBelow(u32, rows, @intCast(range.end))];
}

pub fn renumber(order: []u32, threads: usize) void {
    parallel.ranges(threads, order.len / 2, 1 << 14, order, number);
}

fn addRange(shared: *const Args, range: parallel.Range, _: usize) void {
    const args = shared.*;
    const targets = args.values.len / args.leaves.len;
    for (args.leaves, 0..) |leaf, index| {
        const rows = within(args.order[leaf.start..leaf.end], range);
        for (args.values[index * targets ..][0..targets], args.first_output..) |value, output| {
            for (rows) |row| args.margins[row * args.outputs + output] += value;
        }
    }
}

fn number(order: []u32, range: parallel.Range, _: usize) void {
    const Rows = @Vector(8, u32);
    var row = range.start;
    while (row + 8 <= range.end) : (row += 8) order[row..][0..8].* = std.simd.iota(u32, 8) + @as(Rows, @splat(@intCast(row)));
    while (row < range.end) : (row += 1) order[row] = @intCast(row);
}
