//! Sorts rows to the two ends of an array, without a branch on where each goes.
const std = @import("std");
const builtin = @import("builtin");

const Group = @Vector(Sides.group, u32);
const has_avx2 = builtin.cpu.arch == .x86_64 and std.Target.x86.featureSetHas(builtin.cpu.features, .avx2);
extern fn @"llvm.x86.avx2.permd"(Group, Group) Group;

/// For each set of lanes that go right: the left lanes in order, then the right lanes in reverse.
const arrangements = table: {
    @setEvalBranchQuota(10_000);
    var table: [1 << Sides.group][Sides.group]u8 = undefined;
    for (&table, 0..) |*lanes, rights| {
        var passed = 0;
        for (0..Sides.group) |lane| {
            const right = rights >> lane & 1;
            lanes[if (right == 1) Sides.group - 1 - passed else lane - passed] = lane;
            passed += right;
        }
    }
    break :table table;
};

/// Left rows fill `out` from the front, and right rows from the back. Every row is written to both
/// ends, and only one end moves on.
pub const Sides = struct {
    out: []u32,
    lefts: usize = 0,
    rights: usize = 0,

    pub const group = 8;

    pub inline fn append(self: *Sides, row: u32, right: u32) void {
        self.out[self.lefts] = row;
        self.out[self.out.len - 1 - self.rights] = row;
        self.lefts += 1 - right;
        self.rights += right;
    }

    /// Bit `i` of `rights` is for row `i`. There must be room for two groups.
    pub inline fn appendGroup(self: *Sides, rows: *const [group]u32, rights: u8) void {
        if (!has_avx2) {
            inline for (rows, 0..) |row, lane| self.append(row, rights >> lane & 1);
            return;
        }
        const arranged = @"llvm.x86.avx2.permd"(rows.*, @as(@Vector(group, u8), arrangements[rights]));
        self.out[self.lefts..][0..group].* = arranged;
        self.out[self.out.len - self.rights - group ..][0..group].* = arranged;
        self.lefts += group - @popCount(rights);
        self.rights += @popCount(rights);
    }
};
