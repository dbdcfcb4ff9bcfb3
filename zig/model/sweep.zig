//! The vector path for small trees with categories: each node in turn moves the rows that are at it.
//! It needs AVX2.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("forest.zig");
const simd = @import("../simd.zig");
const tiles = @import("tile.zig");
const Bytes = simd.Bytes;

const width = @sizeOf(Bytes);
const parts = tiles.tile_rows / width;
const Floats = @Vector(width, f32);
/// Node numbers and category codes must fit a byte.
const most_nodes = 255;
const most_set_words = 8;
/// A sweep costs the same for any part of a tile.
pub const least_rows = 16;

extern fn @"llvm.x86.avx2.maskload.d.256"([*]const u32, @Vector(8, i32)) simd.Words;

/// One input of a tile, as places in a set. `bit` is 0 for a value that no set holds.
pub const Codes = [parts]struct { byte: Bytes, bit: Bytes, missing: Bytes };

/// For each tree, its nodes if it can be swept, or else none. Empty if no tree can.
pub fn choose(scratch: abi.Scratch, forest: layout.Forest) abi.Error![]const []const layout.Node {
    const chosen = try scratch.alloc([]const layout.Node, forest.trees.len);
    var any = false;
    for (chosen, forest.trees, 1..) |*own, tree, next| {
        const nodes = forest.nodes[tree.root..if (next < forest.trees.len) forest.trees[next].root else forest.nodes.len];
        const fits = tree.categorical != 0 and nodes.len <= most_nodes and for (nodes, tree.root..) |node, index| {
            if (node.left != index and node.flags & layout.Node.categorical != 0 and forest.sets[node.condition] > most_set_words) break false;
        } else true;
        own.* = if (fits) nodes else &.{};
        any = any or fits;
    }
    return if (any) chosen else &.{};
}

pub fn encode(tile: tiles.Tile, out: []Codes) void {
    for (out, tile[0..out.len]) |*codes, *column| for (codes, 0..) |*part, i| {
        const values: Floats = column[i * width ..][0..width].*;
        const known = (values >= @as(Floats, @splat(0))) & (values < @as(Floats, @splat(32 * most_set_words)));
        const whole: @Vector(width, i32) = @intFromFloat(@select(f32, known, values, @as(Floats, @splat(0))));
        const code: Bytes = @truncate(whole);
        part.* = .{
            .byte = code >> @splat(3) & splat(31),
            .bit = @select(i8, known, splat(1) << @intCast(code & splat(7)), splat(0)),
            .missing = @select(i8, values != values, splat(1), splat(0)),
        };
    };
}

/// Children come after their parent, so one pass takes every row to its leaf.
pub fn findLeaves(forest: *const layout.Forest, root: u32, nodes: []const layout.Node, tile: tiles.Tile, codes: []const Codes, leaves: *[tiles.tile_rows]u32) void {
    var at: [parts]Bytes = @splat(splat(0));
    for (nodes, 0..) |node, index| {
        if (node.left == root + index) continue;
        var rights: [parts]@Vector(width, bool) = undefined;
        if (node.flags & layout.Node.categorical != 0) {
            const set = forest.sets[node.condition..];
            const within = @as(@Vector(8, i32), std.simd.iota(i32, 8)) - @as(@Vector(8, i32), @splat(@intCast(set[0])));
            const halves: [2]@Vector(16, i8) = @bitCast(@"llvm.x86.avx2.maskload.d.256"(set[1..].ptr, within));
            inline for (&rights, &codes[node.input]) |*right, *code| {
                const bytes = @select(i8, code.byte > splat(15), simd.shuffle(halves[1], code.byte), simd.shuffle(halves[0], code.byte));
                right.* = bytes & code.bit != splat(0);
            }
        } else inline for (&rights, 0..) |*right, i| {
            right.* = @as(Floats, tile[node.input][i * width ..][0..width].*) >= @as(Floats, @splat(@bitCast(node.condition)));
        }
        inline for (&at, rights, &codes[node.input]) |*own, right, *code| {
            const step = @select(i8, right, splat(1), code.missing & splat(node.flags));
            own.* = @select(i8, own.* == splat(index), splat(node.left - root) +% step, own.*);
        }
    }
    for (leaves, @as([tiles.tile_rows]u8, @bitCast(at))) |*leaf, node| leaf.* = forest.leafAt(root + node);
}

/// The low byte of `value`, in every lane.
inline fn splat(value: usize) Bytes {
    return @splat(@bitCast(@as(u8, @truncate(value))));
}
