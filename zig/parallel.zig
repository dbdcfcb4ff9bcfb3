//! How a kernel hands work to the pool.
const std = @import("std");
const pool = @import("pool.zig");

// The pool is linked once and shared by the builds for all CPU levels.
extern fn copse_pool_run(pool.Task, *const anyopaque, tasks: usize, threads: usize) void;

/// Calls `body(context, task, thread)` for each task below `tasks`.
pub fn each(threads: usize, tasks: usize, context: anytype, comptime body: anytype) void {
    const Context = @TypeOf(context);
    const Call = struct {
        fn run(erased: *const anyopaque, task: usize, thread: usize) callconv(.c) void {
            // A call of its own keeps the body's name in profiles.
            @call(.never_inline, body, .{ @as(*const Context, @ptrCast(@alignCast(erased))).*, task, thread });
        }
    };
    copse_pool_run(Call.run, @ptrCast(&context), tasks, threads);
}

/// Calls `body(context, range, thread)` for consecutive ranges of `size` items that cover `count`.
pub fn ranges(threads: usize, count: usize, size: usize, context: anytype, comptime body: anytype) void {
    const Split = struct {
        context: @TypeOf(context),
        count: usize,
        size: usize,

        fn run(self: @This(), task: usize, thread: usize) void {
            const start = task * self.size;
            const range: Range = .{ .start = start, .end = @min(start + self.size, self.count) };
            @call(.never_inline, body, .{ self.context, range, thread });
        }
    };
    const split: Split = .{ .context = context, .count = count, .size = size };
    each(threads, (count + size - 1) / size, split, Split.run);
}

pub const Range = struct {
    start: usize,
    end: usize,

    /// Part `index` of `count` items dealt evenly into `parts`.
    pub fn part(count: usize, parts: usize, index: usize) Range {
        return .{ .start = count * index / parts, .end = count * (index + 1) / parts };
    }

    pub fn len(self: Range) usize {
        return self.end - self.start;
    }
};

/// Deals `count` items to `hands` tasks as they ask: long runs first, and short ones at the end, so
/// that all finish together whatever their speed.
pub const Dealer = struct {
    count: usize,
    hands: usize,
    least: usize,
    dealt: std.atomic.Value(usize) align(std.atomic.cache_line) = .init(0),
    joined: std.atomic.Value(usize) = .init(0),

    /// Every one of the tasks must take a hand, and play it to the end.
    pub fn hand(self: *Dealer) Hand {
        _ = self.joined.fetchAdd(1, .monotonic);
        return .{ .dealer = self, .owed = self.count / self.hands + 1 };
    }

    pub const Hand = struct {
        dealer: *Dealer,
        /// What is left of an equal share. It only takes more once every task has begun.
        owed: usize,

        pub fn next(self: *Hand) ?Range {
            const dealer = self.dealer;
            const left = dealer.count -| dealer.dealt.load(.monotonic);
            const most = if (dealer.joined.load(.monotonic) < dealer.hands) self.owed else left;
            const size = @min(most, if (dealer.hands == 1) left else @max(left / (2 * dealer.hands), dealer.least));
            if (size == 0) return null;
            self.owed -|= size;
            const start = dealer.dealt.fetchAdd(size, .monotonic);
            return if (start < dealer.count) .{ .start = start, .end = @min(start + size, dealer.count) } else null;
        }
    };
};

/// Rows in a task of a kernel that spends a few nanoseconds on each.
pub const rows_per_task = 8192;

/// How many threads are worth waking for `work` steps of about a nanosecond.
pub fn threadsFor(threads: usize, work: usize) usize {
    return @max(1, @min(threads, work / 8192, pool.max_threads));
}
