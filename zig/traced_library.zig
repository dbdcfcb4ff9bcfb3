//! The library with a stand-in for the pool, for bench/projection.ts. It runs every task on the
//! caller's thread, times it, and books it to the least busy of as many imagined cores as were asked for.
const std = @import("std");
const pool = @import("pool.zig");

pub const panic = @import("abi.zig").panic;

comptime {
    @export(&@import("cpu.zig").level, .{ .name = "copse_cpu_level" });
}

/// Of the calls that wanted more than one thread. Times are in seconds.
const Trace = extern struct { calls: f64 = 0, work: f64 = 0, longest_path: f64 = 0 };
var trace: Trace = .{};

export fn copse_pool_run(task: pool.Task, context: *const anyopaque, tasks: usize, threads: usize) void {
    var room: [pool.max_threads]f64 = undefined;
    const cores = room[0..@min(threads, tasks, pool.max_threads)];
    if (cores.len <= 1) return for (0..tasks) |index| task(context, index, 0);
    @memset(cores, 0);
    for (0..tasks) |index| {
        const core = std.mem.indexOfMin(f64, cores);
        const start = now();
        task(context, index, core);
        cores[core] += now() - start;
    }
    trace.calls += 1;
    for (cores) |busy| trace.work += busy;
    trace.longest_path += std.mem.max(f64, cores);
}

/// Gives the trace so far, and starts a new one.
export fn copse_take_trace(out: *Trace) i32 {
    out.* = trace;
    trace = .{};
    return 0;
}

fn now() f64 {
    const time = std.Io.Clock.awake.now(std.Io.Threaded.global_single_threaded.io());
    return @as(f64, @floatFromInt(@as(i64, @intCast(time.nanoseconds)))) * 1e-9;
}
