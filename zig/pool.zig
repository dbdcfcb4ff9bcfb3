//! The persistent thread pool: the only native state that outlives a call.
//!
//! One caller at a time owns the pool and works beside its threads. A second caller (another
//! Worker) runs its tasks alone, which gives the same result, since no kernel depends on who ran
//! which task.
const std = @import("std");
const builtin = @import("builtin");
const Atomic = std.atomic.Value;

pub const max_threads = 256;
pub const Task = *const fn (context: *const anyopaque, task: usize, thread: usize) callconv(.c) void;

/// Kernel calls follow each other within microseconds, and waking a parked thread takes tens.
const spins_before_yielding = 200;
const yields_before_parking = 400;
const fan_out = 4;
/// The bit of `gate` that lets threads join the job. The bits below count those inside.
const open: u32 = 1 << 31;

const Worker = struct {
    calls: Atomic(u32) align(std.atomic.cache_line) = .init(0),
    parked: Atomic(bool) = .init(false),
};

var owned: Atomic(bool) = .init(false);
var job: struct { task: Task, context: *const anyopaque, tasks: usize, threads: usize } = undefined;
var gate: Atomic(u32) align(std.atomic.cache_line) = .init(0);
var next_task: Atomic(usize) align(std.atomic.cache_line) = .init(0);
/// Entry 0 stands for the caller.
var workers: [max_threads]Worker = @splat(.{});
var started: usize = 1;

/// Calls `task` once for each index below `tasks`, with a thread index below `threads`.
pub fn run(task: Task, context: *const anyopaque, tasks: usize, threads: usize) callconv(.c) void {
    const wanted: usize = @min(threads, tasks, max_threads);
    if (wanted <= 1 or owned.swap(true, .acquire)) {
        for (0..tasks) |index| task(context, index, 0);
        return;
    }
    defer owned.store(false, .release);

    startThreads(wanted);
    job = .{ .task = task, .context = context, .tasks = tasks, .threads = @min(wanted, started) };
    next_task.store(0, .monotonic);
    gate.store(open, .release);
    callOthers(0);
    drain(0);

    // A thread that has not joined by now is not waited for: it may have no core to run on.
    _ = gate.fetchAnd(~open, .acq_rel);
    var waited: usize = 0;
    while (gate.load(.acquire) != 0) : (waited += 1) pause(waited);
}

/// Each thread calls a few more, so the last of 64 is three steps from the first.
fn callOthers(thread: usize) void {
    const first = @min(thread * fan_out + 1, job.threads);
    for (workers[first..@min(first + fan_out, job.threads)]) |*worker| {
        _ = worker.calls.fetchAdd(1, .seq_cst);
        if (worker.parked.load(.seq_cst)) io().futexWake(u32, &worker.calls.raw, 1);
    }
}

fn drain(thread: usize) void {
    while (true) {
        const index = next_task.fetchAdd(1, .monotonic);
        if (index >= job.tasks) return;
        job.task(job.context, index, thread);
    }
}

fn work(thread: usize) void {
    const worker = &workers[thread];
    var seen: u32 = 0;
    while (true) {
        var waited: usize = 0;
        while (worker.calls.load(.acquire) == seen) : (waited += 1) {
            if (waited < spins_before_yielding + yields_before_parking) {
                pause(waited);
                continue;
            }
            worker.parked.store(true, .seq_cst);
            io().futexWaitUncancelable(u32, &worker.calls.raw, seen);
            worker.parked.store(false, .monotonic);
        }
        seen = worker.calls.load(.acquire);
        if (!join()) continue;
        callOthers(thread);
        if (thread < job.threads) drain(thread);
        _ = gate.fetchSub(1, .release);
    }
}

fn join() bool {
    var state = gate.load(.monotonic);
    while (state & open != 0) {
        state = gate.cmpxchgWeak(state, state + 1, .acquire, .monotonic) orelse return true;
    }
    return false;
}

fn pause(waited: usize) void {
    if (waited < spins_before_yielding) std.atomic.spinLoopHint() else std.Thread.yield() catch {};
}

/// Where the system refuses a thread, the job runs on those that exist.
fn startThreads(count: usize) void {
    if (started == 1) pinLibrary();
    while (started < count) : (started += 1) {
        const thread = std.Thread.spawn(.{ .stack_size = 1 << 20 }, work, .{started}) catch return;
        thread.detach();
    }
}

fn io() std.Io {
    return std.Io.Threaded.global_single_threaded.io();
}

/// A runtime unloads the library when the Worker that opened it ends. The threads run its code for
/// as long as the process lives, so it takes a reference to itself.
fn pinLibrary() void {
    if (builtin.is_test) return;
    if (builtin.os.tag == .windows) {
        const pin_by_address = 0x1 | 0x4;
        var module: ?*anyopaque = null;
        _ = GetModuleHandleExW(pin_by_address, &started, &module);
    } else {
        var info: LibraryInfo = undefined;
        if (dladdr(&started, &info) != 0) _ = std.c.dlopen(info.path, .{ .LAZY = true });
    }
}

const LibraryInfo = extern struct { path: [*:0]const u8, rest: [3]usize };
extern "c" fn dladdr(address: *const anyopaque, info: *LibraryInfo) c_int;
extern "kernel32" fn GetModuleHandleExW(u32, *const anyopaque, *?*anyopaque) callconv(.winapi) c_int;

test "every task runs once on an allowed thread, also when two callers share the pool" {
    const Caller = struct {
        runs: [97]Atomic(u32) = @splat(.init(0)),
        threads: usize = 0,
        strays: Atomic(u32) = .init(0),

        fn task(context: *const anyopaque, index: usize, thread: usize) callconv(.c) void {
            const self: *@This() = @ptrCast(@alignCast(@constCast(context)));
            _ = self.runs[index].fetchAdd(1, .monotonic);
            if (thread >= self.threads) _ = self.strays.fetchAdd(1, .monotonic);
        }

        fn call(self: *@This()) void {
            for (0..2000) |round| {
                self.threads = 1 + round % 6;
                run(task, self, self.runs.len, self.threads);
            }
        }
    };
    var callers: [2]Caller = @splat(.{});
    const other = try std.Thread.spawn(.{}, Caller.call, .{&callers[1]});
    callers[0].call();
    other.join();
    for (callers) |caller| {
        for (caller.runs) |runs| try std.testing.expectEqual(2000, runs.raw);
        try std.testing.expectEqual(0, caller.strays.raw);
    }
}
