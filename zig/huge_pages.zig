//! Asks Linux to back an array with huge pages. It is only advice, and elsewhere does nothing.
const std = @import("std");
const builtin = @import("builtin");
const abi = @import("abi.zig");

pub const Args = struct { bytes: []u8 };

const huge_page = 2 << 20;

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    if (builtin.os.tag != .linux) return;
    const start = std.mem.alignForward(usize, @intFromPtr(args.bytes.ptr), huge_page);
    const end = std.mem.alignBackward(usize, @intFromPtr(args.bytes.ptr) + args.bytes.len, huge_page);
    if (start < end) _ = std.os.linux.madvise(@ptrFromInt(start), end - start, std.os.linux.MADV.HUGEPAGE);
}
