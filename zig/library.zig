//! The part of the library that exists once, whatever the CPU level.

pub const panic = @import("abi.zig").panic;

comptime {
    @export(&@import("cpu.zig").level, .{ .name = "copse_cpu_level" });
    @export(&@import("pool.zig").run, .{ .name = "copse_pool_run" });
}
