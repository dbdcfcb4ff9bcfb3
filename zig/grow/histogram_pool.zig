//! Hands out histograms, from the caller's memory while that lasts. Only one thread may use it.
const std = @import("std");
const abi = @import("../abi.zig");
const Sum = @import("../fixed.zig").Sum;

pub const HistogramPool = struct {
    scratch: abi.Scratch,
    untouched: []Sum,
    bins: usize,
    /// A stack, so that the histograms in use are those most likely to be in cache.
    free: std.ArrayList([]Sum) = .empty,

    pub fn take(self: *HistogramPool) abi.Error![]Sum {
        if (self.free.pop()) |histogram| return histogram;
        if (self.untouched.len < self.bins) return self.scratch.alloc(Sum, self.bins);
        defer self.untouched = self.untouched[self.bins..];
        return self.untouched[0..self.bins];
    }

    pub fn takeMany(self: *HistogramPool, scratch: abi.Scratch, count: usize) abi.Error![]const []Sum {
        const histograms = try scratch.alloc([]Sum, count);
        for (histograms) |*histogram| histogram.* = try self.take();
        return histograms;
    }

    pub fn release(self: *HistogramPool, histograms: []const []Sum) abi.Error!void {
        try self.free.appendSlice(self.scratch, histograms);
    }
};
