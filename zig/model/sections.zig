//! Reads what core/score/sections.ts joins: a number, the length of each section, and the sections.
const std = @import("std");
const abi = @import("../abi.zig");

/// The first field of `T` takes the number, and each other field a section.
pub fn read(comptime T: type, words: []const u32) abi.Error!T {
    const sections = std.meta.fields(T)[1..];
    try abi.require(words.len > sections.len);
    var self: T = undefined;
    @field(self, std.meta.fields(T)[0].name) = words[0];
    var rest = words[1 + sections.len ..];
    inline for (sections, words[1..][0..sections.len]) |section, len| {
        const Item = std.meta.Child(section.type);
        try abi.require(len <= rest.len);
        @field(self, section.name) = @as([*]const Item, @ptrCast(rest.ptr))[0 .. len / (@sizeOf(Item) / 4)];
        rest = rest[len..];
    }
    return self;
}
