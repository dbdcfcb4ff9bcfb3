//! Puts every row in the root, with its gradient pair.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const Pair = @import("../fixed.zig").Pair;
const Record = @import("record.zig").Record;

pub const Args = struct { pairs: []const Pair, records: []Record, threads: usize };

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.pairs.len == args.records.len);
    parallel.ranges(args.threads, args.pairs.len, 1 << 15, args, start);
}

fn start(args: *const Args, range: parallel.Range, _: usize) void {
    for (args.records[range.start..range.end], args.pairs[range.start..range.end]) |*record, pair| {
        record.* = .{ .node = 0, .pair = pair };
    }
}
