//! Several threads sort each column. Every pass deals a column into equal parts, so the threads
//! have equal work however the keys are spread.
const std = @import("std");
const abi = @import("../abi.zig");
const parallel = @import("../parallel.zig");
const radix = @import("radix.zig");
const Columns = @import("columns.zig").Columns;
const Counts = radix.Counts;
const Entries = radix.Entries;

const Job = struct {
    parts: usize,
    /// One for each column.
    from: []Entries,
    to: []Entries,
    /// One for each task: the parts of the first column, then those of the next.
    counts: []Counts,

    fn partOf(self: *const Job, columns: []const Entries, task: usize) Entries {
        const column = columns[task / self.parts];
        const range: parallel.Range = .part(column.keys.len, self.parts, task % self.parts);
        return column.slice(range.start, range.end);
    }
};

/// With `parts` threads for each column.
pub fn sort(columns: Columns, parts: usize, scratch: abi.Scratch) abi.Error!void {
    const len = columns.starts.len;
    const tasks = len * parts;
    var job: Job = .{
        .parts = parts,
        .from = try scratch.alloc(Entries, len),
        .to = try scratch.alloc(Entries, len),
        .counts = try scratch.alloc(Counts, tasks),
    };
    for (job.from, job.to, 0..) |*own, *spare, column| {
        own.* = columns.entries(column);
        spare.* = try .init(scratch, own.keys.len, columns.rows.len > 0);
    }
    inline for (0..radix.digits) |place| {
        parallel.each(tasks, tasks, &job, Pass(place).count);
        parallel.each(tasks, len, &job, toStarts);
        parallel.each(tasks, tasks, &job, Pass(place).scatter);
        std.mem.swap([]Entries, &job.from, &job.to);
    }
    parallel.each(tasks, tasks, &job, copyBack);
}

fn Pass(comptime place: usize) type {
    return struct {
        fn count(job: *const Job, task: usize, _: usize) void {
            const counts = &job.counts[task];
            counts.* = @splat(0);
            for (job.partOf(job.from, task).keys) |key| counts[radix.digit(key, place)] += 1;
        }

        fn scatter(job: *const Job, task: usize, _: usize) void {
            radix.scatter(place, job.partOf(job.from, task), job.to[task / job.parts], &job.counts[task]);
        }
    };
}

/// Among equal digits an earlier part comes first, which keeps the sort stable.
fn toStarts(job: *const Job, column: usize, _: usize) void {
    const parts = job.counts[column * job.parts ..][0..job.parts];
    var next = parts[0];
    for (parts[1..]) |*counts| for (&next, counts) |*total, own| {
        total.* += own;
    };
    radix.toStarts(&next);
    for (parts) |*counts| for (&next, counts) |*start, *own| {
        start.* += own.*;
        own.* = start.* - own.*;
    };
}

fn copyBack(job: *const Job, task: usize, _: usize) void {
    job.partOf(job.from, task).copyTo(job.partOf(job.to, task));
}
