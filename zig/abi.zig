//! The calling convention of every kernel.
//!
//! A kernel is a file with a struct `Args` and a function `run`. Its symbol takes a header of
//! doubles and a fixed number of pointers. The fields of `Args` are read in order, nested structs
//! included: a number comes from the header, and a slice takes its byte length from the header and
//! the next pointer. So kernels see true lengths, and the checked build checks every index.
const std = @import("std");

pub const Error = error{ BadArguments, OutOfMemory };
pub const panic = std.debug.simple_panic;

/// Memory that a kernel uses between its start and its return.
pub const Scratch = std.mem.Allocator;

pub fn require(condition: bool) Error!void {
    if (!condition) return error.BadArguments;
}

const Pointer = ?*anyopaque;

pub fn entry(comptime Kernel: type) type {
    return struct {
        // zig fmt: off
        pub fn call(
            header: [*]const f64,
            a: Pointer, b: Pointer, c: Pointer, d: Pointer, e: Pointer, f: Pointer, g: Pointer, h: Pointer,
            i: Pointer, j: Pointer, k: Pointer, l: Pointer, m: Pointer, n: Pointer, o: Pointer, p: Pointer,
        ) callconv(.c) i32 {
            var reader: Reader = .{ .header = header, .pointers = &.{ a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p } };
            // zig fmt: on
            var arena: std.heap.ArenaAllocator = .init(std.heap.c_allocator);
            defer arena.deinit();
            // A call on one row gets by without the heap.
            var scratch = std.heap.stackFallback(16384, arena.allocator());
            const args = reader.read(Kernel.Args);
            Kernel.run(&args, scratch.get()) catch |failure| return switch (@as(Error, failure)) {
                error.BadArguments => 1,
                error.OutOfMemory => 2,
            };
            return 0;
        }
    };
}

const Reader = struct {
    header: [*]const f64,
    pointers: []const Pointer,

    fn read(self: *Reader, comptime T: type) T {
        if (@typeInfo(T) == .@"struct") {
            var value: T = undefined;
            inline for (std.meta.fields(T)) |field| @field(value, field.name) = self.read(field.type);
            return value;
        }
        const number = self.header[0];
        self.header += 1;
        switch (@typeInfo(T)) {
            .bool => return number != 0,
            .int, .float => return std.math.lossyCast(T, number),
            .@"enum" => return @enumFromInt(std.math.lossyCast(u8, number)),
            .pointer => |slice| {
                const pointer = self.pointers[0];
                self.pointers = self.pointers[1..];
                const len = std.math.lossyCast(usize, number) / @sizeOf(slice.child);
                if (len == 0) return &.{};
                return @as([*]slice.child, @ptrCast(@alignCast(pointer)))[0..len];
            },
            else => @compileError("unsupported argument type"),
        }
    }
};

/// The text that ffi/signature.ts derives from the symbol table for the same arguments.
pub fn describe(comptime T: type) []const u8 {
    var text: []const u8 = "";
    switch (@typeInfo(T)) {
        .bool => return "boolean",
        .int, .float => return "number",
        .pointer => |slice| return element(slice.child),
        .@"enum" => |info| for (info.fields) |field| {
            text = text ++ field.name ++ "|";
        },
        .@"struct" => |info| for (info.fields) |field| {
            text = text ++ field.name ++ ":" ++ describe(field.type) ++ ",";
        },
        else => @compileError("unsupported argument type"),
    }
    return "(" ++ text ++ ")";
}

/// An array of records travels as an array of the type of their first field.
fn element(comptime T: type) []const u8 {
    return switch (@typeInfo(T)) {
        .@"struct" => |info| element(info.fields[0].type),
        .array => |info| element(info.child),
        else => @typeName(T),
    };
}
