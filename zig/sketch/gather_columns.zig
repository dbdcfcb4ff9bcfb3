//! Appends the present values of a block to their columns, as sortable keys.
const abi = @import("../abi.zig");
const key = @import("../key.zig");
const parallel = @import("../parallel.zig");
const Block = @import("../block.zig").Block;

pub const Args = struct {
    block: Block,
    first_row: u32,
    /// Where each column continues in `keys`. The call moves these on.
    ends: []u32,
    keys: []u32,
    /// The row of each key. Empty when rows are not wanted.
    rows: []u32,
    threads: usize,
};

/// Few enough rows of a row-major matrix to stay in cache while each column takes its turn.
const tile_rows = 512;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    const block = args.block;
    try block.check();
    try abi.require(args.ends.len == block.columns);
    try abi.require(args.rows.len == 0 or args.rows.len == args.keys.len);
    if (block.isSparse()) return gatherSparse(args);
    for (args.ends) |end| try abi.require(end + block.rows <= args.keys.len);
    const parts = @min(args.ends.len, parallel.threadsFor(args.threads, block.rows * args.ends.len));
    parallel.each(parts, parts, .{ args, parts }, gatherDense);
}

fn gatherDense(context: struct { *const Args, usize }, part: usize, _: usize) void {
    const args = context[0].*;
    const columns = parallel.Range.part(args.ends.len, context[1], part);
    var start: usize = 0;
    while (start < args.block.rows) : (start += tile_rows) {
        for (columns.start..columns.end) |column| {
            const values = args.block.values[args.block.column_starts[column]..];
            var end = args.ends[column];
            for (start..@min(start + tile_rows, args.block.rows)) |row| {
                const value = values[row * args.block.row_stride];
                args.keys[end] = key.fromFloat(value);
                if (args.rows.len > 0) args.rows[end] = @intCast(args.first_row + row);
                end += @intFromBool(value == value);
            }
            args.ends[column] = end;
        }
    }
}

fn gatherSparse(args: *const Args) abi.Error!void {
    const block = args.block;
    for (0..block.rows) |row| for (block.row_starts[row]..block.row_starts[row + 1]) |entry| {
        const column = block.indices[entry];
        if (block.values[entry] != block.values[entry]) continue;
        const end = args.ends[column];
        try abi.require(end < args.keys.len);
        args.keys[end] = key.fromFloat(block.values[entry]);
        if (args.rows.len > 0) args.rows[end] = @intCast(args.first_row + row);
        args.ends[column] = end + 1;
    };
}
