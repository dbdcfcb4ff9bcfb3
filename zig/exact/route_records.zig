//! Moves the rows of a block from the nodes of one level to their children.
const abi = @import("../abi.zig");
const key = @import("../key.zig");
const parallel = @import("../parallel.zig");
const countBelow = @import("../search.zig").countBelow;
const Block = @import("../block.zig").Block;
const Record = @import("record.zig").Record;

pub const Args = struct {
    block: Block,
    records: []Record,
    /// The node that the first of `splits` is for.
    first_node: u32,
    /// `left` is 0 for a node that does not split. The right child follows the left.
    splits: []const extern struct { left: u32, column: u32, default_left: u32, threshold: f32 },
    threads: usize,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try args.block.check();
    try abi.require(args.records.len == args.block.rows);
    for (args.splits) |split| try abi.require(split.column < args.block.columns);
    parallel.ranges(args.threads, args.block.rows, parallel.rows_per_task, args, route);
}

fn route(shared: *const Args, range: parallel.Range, _: usize) void {
    const args = shared.*;
    for (args.records[range.start..range.end], range.start..) |*record, row| {
        const index = record.node -% args.first_node;
        if (index >= args.splits.len or args.splits[index].left == 0) continue;
        const split = args.splits[index];
        const value = valueAt(args.block, row, split.column) orelse {
            record.node = split.left + 1 - split.default_left;
            continue;
        };
        record.node = split.left + @intFromBool(key.toFloat(key.fromFloat(value)) >= split.threshold);
    }
}

inline fn valueAt(block: Block, row: usize, column: u32) ?f32 {
    const value = if (block.isSparse()) entry: {
        const indices = block.indices[block.row_starts[row]..block.row_starts[row + 1]];
        const at = countBelow(u32, indices, column);
        if (at == indices.len or indices[at] != column) return null;
        break :entry block.values[block.row_starts[row] + at];
    } else block.at(row, column);
    return if (value == value) value else null;
}
