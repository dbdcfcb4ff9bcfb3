//! Combines two arrays element by element, for an allreduce.
const std = @import("std");
const abi = @import("abi.zig");

const Operation = enum { max, min, sum, @"and", @"or", xor };

pub const Args = struct {
    /// In the order of XGBoost's numbers, as are the operations.
    type: enum { f16, f32, f64, f80, i8, i16, i32, i64, u8, u16, u32, u64 },
    operation: Operation,
    /// Neither needs any alignment.
    into: []u8,
    from: []const u8,
};

const types = .{ f16, f32, f64, f80, i8, i16, i32, i64, u8, u16, u32, u64 };

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.into.len == args.from.len);
    switch (args.type) {
        inline else => |tag| switch (args.operation) {
            inline else => |operation| try reduce(types[@intFromEnum(tag)], operation, args.into, args.from),
        },
    }
}

/// Integers wrap around, and a NaN wins over every number.
fn reduce(comptime T: type, comptime operation: Operation, into: []u8, from: []const u8) abi.Error!void {
    const float = @typeInfo(T) == .float;
    if (float and @intFromEnum(operation) > @intFromEnum(Operation.sum)) return error.BadArguments;
    try abi.require(into.len % @sizeOf(T) == 0);
    // Wider and narrower floats have no vector instructions on most CPUs.
    const lanes = if (T == f16 or T == f80) 1 else 64 / @sizeOf(T);
    const all = std.mem.bytesAsSlice(T, into);
    const others = std.mem.bytesAsSlice(T, from);
    var at: usize = 0;
    while (lanes > 1 and at + lanes <= all.len) : (at += lanes) {
        all[at..][0..lanes].* = combine(T, lanes, operation, all[at..][0..lanes].*, others[at..][0..lanes].*);
    }
    for (all[at..], others[at..]) |*own, other| own.* = combine(T, 1, operation, .{own.*}, .{other})[0];
}

inline fn combine(comptime T: type, comptime lanes: usize, comptime operation: Operation, a: @Vector(lanes, T), b: @Vector(lanes, T)) @Vector(lanes, T) {
    return switch (operation) {
        .max => @select(T, (b > a) | (b != b), b, a),
        .min => @select(T, (b < a) | (b != b), b, a),
        .sum => if (@typeInfo(T) == .float) a + b else a +% b,
        .@"and" => a & b,
        .@"or" => a | b,
        .xor => a ^ b,
    };
}
