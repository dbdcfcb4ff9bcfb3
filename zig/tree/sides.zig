//! Deals rows to two lists, without a branch on where each goes.
const simd = @import("../simd.zig");
const group = @import("route.zig").group;

/// For each set of lanes: those lanes in order, and then anything.
const members = table: {
    @setEvalBranchQuota(10_000);
    var table: [1 << group][group]u8 = @splat(@splat(0));
    for (&table, 0..) |*lanes, set| {
        for (0..group) |lane| {
            if (set >> lane & 1 == 1) lanes[@popCount(set & (1 << lane) - 1)] = lane;
        }
    }
    break :table table;
};

/// Each is exactly as long as its rows: the neighbours may be another thread's.
pub const Sides = struct {
    left: []u32,
    right: []u32,

    /// `rights` has a bit for each of the rows.
    pub fn fill(self: Sides, rows: []const u32, rights: []const u8) void {
        select(self.left, rows, rights, 0xff);
        select(self.right, rows, rights, 0);
    }
};

/// Fills `out` with the rows whose bit differs from `flip`. More rows are written than are kept.
inline fn select(out: []u32, rows: []const u32, bits: []const u8, comptime flip: u8) void {
    var filled: usize = 0;
    var at: usize = 0;
    while (filled + group <= out.len) : (at += 1) {
        const set = bits[at] ^ flip;
        const candidates = rows[at * group ..][0..group];
        if (simd.has_avx2) {
            out[filled..][0..group].* = simd.permute(candidates.*, @as(@Vector(group, u8), members[set]));
        } else inline for (members[set], 0..) |lane, i| out[filled + i] = candidates[lane];
        filled += @popCount(@as(u32, set));
    }
    while (filled < out.len) : (at += 1) {
        var set = bits[at] ^ flip;
        while (set != 0 and filled < out.len) : (set &= set - 1) {
            out[filled] = rows[at * group + @ctz(set)];
            filled += 1;
        }
    }
}
