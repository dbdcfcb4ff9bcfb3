//! Adds the value of each row's node to its margin.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const Record = @import("record.zig").Record;

pub const Args = struct {
    records: []const Record,
    /// By node number.
    values: []const f32,
    /// Row-major, with `outputs` columns.
    margins: []f32,
    outputs: usize,
    output: usize,
    threads: usize,
};

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.output < args.outputs and args.margins.len == args.records.len * args.outputs);
    var last: u32 = 0;
    for (args.records) |record| last = @max(last, record.node);
    try abi.require(args.records.len == 0 or last < args.values.len);
    parallel.ranges(args.threads, args.records.len, 1 << 15, args, add);
}

fn add(args: *const Args, range: parallel.Range, _: usize) void {
    for (args.records[range.start..range.end], range.start..) |record, row| {
        args.margins[row * args.outputs + args.output] += args.values[record.node];
    }
}
