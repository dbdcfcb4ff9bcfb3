//! Adds each leaf's value to the margins of its rows, and puts the rows back in order.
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
    // A task takes a range of rows from every leaf: its margins stay in cache, and are its alone.
    const size = @max(1 << 15, 64 * args.leaves.len);
    parallel.ranges(args.threads, rows, size, args, addRange);
    parallel.ranges(args.threads, rows, 1 << 16, args.order, number);
}

fn addRange(shared: *const Args, range: parallel.Range, _: usize) void {
    const args = shared.*;
    const targets = args.values.len / args.leaves.len;
    for (args.leaves, 0..) |leaf, index| {
        const all = args.order[leaf.start..leaf.end];
        const rows = all[countBelow(u32, all, @intCast(range.start))..countBelow(u32, all, @intCast(range.end))];
        for (args.values[index * targets ..][0..targets], args.first_output..) |value, output| {
            for (rows) |row| args.margins[row * args.outputs + output] += value;
        }
    }
}

fn number(order: []u32, range: parallel.Range, _: usize) void {
    var next: u32 = @intCast(range.start);
    for (order[range.start..range.end]) |*row| {
        row.* = next;
        next += 1;
    }
}
