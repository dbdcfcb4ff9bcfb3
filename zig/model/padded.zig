//! The vector path: inputs become one-byte ranks among the thresholds, and a tree is then walked
//! for a whole tile at once, without a branch or a gather.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("forest.zig");
const shuffled = @import("shuffled.zig");
const simd = @import("../simd.zig");
const table = @import("lookup.zig");
const tiles = @import("tile.zig");
const rows = tiles.tile_rows;

/// The work doubles with each level, so narrower vectors give up sooner.
pub const max_depth = if (simd.has_avx2) 8 else 7;

const shuffles = simd.has_avx2 and !simd.has_avx512;

/// What a call works out once from its forest.
pub const Prepared = if (shuffles) shuffled.Planes else void;

pub fn prepare(scratch: abi.Scratch, forest: layout.Forest) abi.Error!Prepared {
    if (shuffles) return .init(scratch, forest);
}

/// How many thresholds a value reaches, less 128 because x86 compares signed bytes.
pub const Ranks = @Vector(rows, i8);

/// Two vectors for each lane: with missing values below all thresholds, and with them above.
pub fn rank(forest: layout.Forest, tile: tiles.Tile, out: [][2]Ranks) void {
    for (forest.lanes, out) |lane, *pair| {
        const cuts = forest.cuts[lane.cuts..];
        const values = &tile[lane.input];
        var at: [rows / 16]table.Indices = @splat(@splat(1));
        inline for (0..8) |level| if (level < lane.levels) {
            const size = @max(1 << level, table.least);
            const entries = cuts[if (1 << level < table.least) 0 else size..][0..size];
            inline for (&at, 0..) |*index, part| {
                const reached = @as(table.Floats, values[16 * part ..][0..16].*) >= table.lookup(size, entries, index.*);
                index.* = index.* + index.* + @as(table.Indices, @intFromBool(reached));
            }
        };
        const places: @Vector(rows, u8) = @truncate(@as(@Vector(rows, u32), @bitCast(at)));
        const first: u8 = @truncate((@as(u32, 1) << @intCast(lane.levels)) + 128);
        const ranks: Ranks = @bitCast(places -% @as(@Vector(rows, u8), @splat(first)));
        const all: @Vector(rows, f32) = values.*;
        pair.* = .{ ranks, @select(i8, all != all, @as(Ranks, @splat(127)), ranks) };
    }
}

/// Adds the tree's value for each row to `sums`.
pub inline fn add(forest: *const layout.Forest, prepared: *const Prepared, tree: layout.Tree, ranks: []const [2]Ranks, sums: *[rows]f32) void {
    switch (tree.depth) {
        inline 0...max_depth => |depth| if (shuffles) inline for (0..rows / shuffled.rows) |part| {
            const Floats = @Vector(shuffled.rows, f32);
            // A forest without a split has no ranks.
            const own = if (depth == 0) &.{} else std.mem.sliceAsBytes(ranks)[shuffled.rows * part ..];
            const values = shuffled.entries(depth, prepared, forest.steps, tree.padded, own);
            const sum = sums[shuffled.rows * part ..][0..shuffled.rows];
            sum.* = @as(Floats, sum.*) + @as(Floats, @bitCast(values));
        } else {} else {
            const size = @max(1 << depth, table.least);
            const steps = forest.steps[tree.padded..][0..size];
            const values = forest.tables[tree.padded..][0..size];
            const leaves: [rows]u8 = @bitCast(leafBelow(depth, 1, steps, std.mem.sliceAsBytes(ranks)));
            inline for (0..rows / 16) |part| {
                const indices: @Vector(16, u8) = leaves[16 * part ..][0..16].*;
                const sum = sums[16 * part ..][0..16];
                sum.* = @as(table.Floats, sum.*) + table.lookup(size, values, indices);
            }
        },
        else => unreachable,
    }
}

/// The node that each row reaches in the top levels of a tree too deep to pad whole.
pub fn enter(forest: *const layout.Forest, tree: layout.Tree, ranks: []const [2]Ranks, nodes: *[rows]u32) void {
    const levels = layout.Tree.top_levels;
    const steps = forest.steps[tree.padded..][0 .. 1 << levels];
    const ends: []const u32 = @ptrCast(forest.tables[tree.padded..][0 .. 1 << levels]);
    const positions: [rows]u8 = @bitCast(leafBelow(levels, 1, steps, std.mem.sliceAsBytes(ranks)));
    for (nodes, positions) |*node, position| node.* = ends[position];
}

/// Each row's leaf among the 2^`levels` below `node`.
inline fn leafBelow(comptime levels: u32, comptime node: usize, steps: []const layout.Step, ranks: []const u8) Ranks {
    @setEvalBranchQuota(100_000);
    if (levels == 0) return @splat(0);
    const left = leafBelow(levels - 1, 2 * node, steps, ranks);
    const right = leafBelow(levels - 1, 2 * node + 1, steps, ranks);
    const step = steps[node];
    const limit: Ranks = @bitCast(@as(@Vector(rows / 4, u32), @splat(step.limit)));
    const above = @as(*const Ranks, @ptrCast(@alignCast(ranks[step.ranks..][0..rows]))).* > limit;
    const half: i8 = @bitCast(@as(u8, 1 << (levels - 1)));
    return @select(i8, above, right +% @as(Ranks, @splat(half)), left);
}
