//! Turns a parent's histogram into its larger child's, by taking away the smaller child's.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");

pub const Args = struct {
    pool: []i64,
    /// Integers in one histogram.
    size: usize,
    pairs: []const extern struct { parent: u32, child: u32 },
    threads: usize,
};

const piece = 1 << 14;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    for (args.pairs) |pair| {
        try abi.require((@max(pair.parent, pair.child) + @as(usize, 1)) * args.size <= args.pool.len);
    }
    const pieces = (args.size + piece - 1) / piece;
    const threads = parallel.threadsFor(args.threads, args.pairs.len * args.size / 4);
    parallel.each(threads, args.pairs.len * pieces, args, subtract);
}

fn subtract(args: *const Args, task: usize, _: usize) void {
    const pair = args.pairs[task % args.pairs.len];
    const start = task / args.pairs.len * piece;
    const end = @min(start + piece, args.size);
    const parent = args.pool[pair.parent * args.size ..][start..end];
    const child = args.pool[pair.child * args.size ..][start..end];
    const Lanes = @Vector(8, i64);
    var at: usize = 0;
    while (at + 8 <= parent.len) : (at += 8) {
        parent[at..][0..8].* = @as(Lanes, parent[at..][0..8].*) -% @as(Lanes, child[at..][0..8].*);
    }
    for (parent[at..], child[at..]) |*sum, term| sum.* -%= term;
}
