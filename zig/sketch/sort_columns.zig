//! Sorts each column by key. The sort is stable, so rows with equal keys stay in rising order.
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const quicksort = @import("quicksort.zig");
const radix = @import("radix.zig");
const simd = @import("../simd.zig");
const together = @import("sort_together.zig");
const Columns = @import("columns.zig").Columns;
const Entries = radix.Entries;

pub const Args = struct { columns: Columns, threads: usize };

/// A shorter part of a column would spend more on its counters than on its keys.
const least_part = 8192;

pub fn run(args: *const Args, scratch: abi.Scratch) abi.Error!void {
    const columns = args.columns;
    try columns.check();
    const count = columns.starts.len;
    if (count == 0) return;
    const longest = columns.longest();
    const threads = parallel.threadsFor(args.threads, columns.keys.len * 4);
    const parts = @min(threads / count, longest / least_part);
    // Quicksort on one thread is as fast as the radix sort on three.
    if (parts > @as(usize, if (byQuicksort(columns)) 3 else 1)) return together.sort(columns, parts, scratch);

    const spares = try scratch.alloc(Entries, @min(threads, count));
    for (spares) |*spare| spare.* = try .init(scratch, longest, columns.rows.len > 0);
    parallel.ranges(spares.len, count, columns.perTask(), .{ columns, spares }, sortRange);
}

fn sortRange(context: struct { Columns, []Entries }, range: parallel.Range, thread: usize) void {
    const columns, const spares = context;
    for (range.start..range.end) |column| {
        const entries = columns.entries(column);
        const spare = spares[thread].slice(0, entries.keys.len);
        if (byQuicksort(columns)) quicksort.sort(entries.keys, spare.keys) else radix.sort(entries, spare);
    }
}

/// Without rows, the order of equal keys does not show.
inline fn byQuicksort(columns: Columns) bool {
    return simd.has_avx2 and columns.rows.len == 0;
}
