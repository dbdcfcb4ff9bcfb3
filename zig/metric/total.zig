//! Sums of doubles that do not depend on the order of the terms.
//!
//! A term is rounded to 31 significant bits and added, as an integer, to the counter of its
//! exponent. Totals merge by adding counters, across threads and across workers.
const abi = @import("../abi.zig");
const simd = @import("../simd.zig");

/// The counter of exponent 0 counts NaNs instead, since terms below 2^-1022 are dropped.
pub const Total = extern struct {
    counters: [2048]i64,

    pub inline fn add(self: *Total, term: f64) void {
        const bits: u64 = @bitCast(term);
        const exponent = bits >> 52 & 2047;
        if (term != term) {
            self.counters[0] += 1;
        } else if (exponent != 0) {
            const significand: i64 = @intCast(((bits & (1 << 52) - 1 | 1 << 52) + (1 << 21)) >> 22);
            self.counters[exponent] +%= if (term < 0) -significand else significand;
        }
    }

    pub inline fn addRows(self: *Total, rows: simd.Rows, terms: simd.V) void {
        const array: [simd.lanes]f64 = terms;
        for (array[0..rows.count]) |term| self.add(term);
    }
};

/// `count` empty totals for each thread, one thread after the other.
pub fn perThread(scratch: abi.Scratch, threads: usize, count: usize) abi.Error![]Total {
    const totals = try scratch.alloc(Total, threads * count);
    for (totals) |*total| simd.clear(&total.counters);
    return totals;
}

pub fn merge(into: []Total, parts: []const Total) void {
    for (parts, 0..) |*part, i| {
        for (&into[i % into.len].counters, &part.counters) |*sum, term| sum.* +%= term;
    }
}
