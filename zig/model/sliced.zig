//! The sliced path, for trees of any shape: a set of 512 rows is a mask of bits, and each split of a
//! tree in turn divides one such set with a few vector instructions.
const std = @import("std");
const abi = @import("../abi.zig");
const layout = @import("forest.zig");
const masks = @import("masks.zig");
const simd = @import("../simd.zig");
const slices = @import("slices.zig");
const tiles = @import("tile.zig");
const Mask = masks.Mask;
const tile_rows = tiles.tile_rows;

pub const rows = masks.rows;

/// Category sets are looked up by byte shuffles.
pub fn supports(tables: slices.Slices) bool {
    return simd.has_avx2 or tables.groups.len == 0;
}

/// The memory of one thread.
pub const Scorer = struct {
    forest: layout.Forest,
    tables: slices.Slices,
    tiles: [masks.parts]tiles.Tile,
    conditions: []Mask,
    codes: []masks.Codes,
    /// By leaf of the current tree, the rows that are at it.
    reached: []Mask,
    sums: [][rows]f32,

    pub fn init(scratch: abi.Scratch, forest: layout.Forest, tables: slices.Slices, loader: tiles.Loader, outputs: usize) abi.Error!Scorer {
        try abi.require(tables.trees.len == forest.trees.len and tables.inputs.len == forest.features.len);
        var most: usize = 0;
        for (tables.trees) |tree| most = @max(most, tree.splits);
        var self: Scorer = .{
            .forest = forest,
            .tables = tables,
            .tiles = undefined,
            .conditions = try scratch.alignedAlloc(Mask, .@"64", tables.masks),
            .codes = try scratch.alloc(masks.Codes, tables.groups.len),
            .reached = try scratch.alignedAlloc(Mask, .@"64", most + 8),
            .sums = try scratch.alignedAlloc([rows]f32, .@"64", outputs),
        };
        for (&self.tiles) |*tile| tile.* = try scratch.alignedAlloc([tile_rows]f32, .@"64", loader.width());
        self.conditions[0] = masks.none;
        return self;
    }

    /// Scores `count` rows from `first` on, at most `rows`. `out` is their part of the result.
    pub fn score(self: *const Scorer, loader: tiles.Loader, first: usize, count: usize, output: layout.Output, out: []f32) void {
        const forest, const sums, const columns = .{ self.forest, self.sums, out.len / count };
        const loaded = self.tiles[0 .. (count + tile_rows - 1) / tile_rows];
        for (loaded, 0..) |tile, part| loader.load(tile, first + part * tile_rows, @min(tile_rows, count - part * tile_rows));
        const missing = self.compare(loaded);
        tiles.readSums(rows, sums, count, out);
        var splits, var pieces, var first_leaf: usize = .{ self.tables.splits, self.tables.pieces, 0 };
        for (self.tables.trees, forest.trees, 0..) |tree, linked, index| {
            self.lookUp(tree.sets, pieces[0..tree.pieces], loaded.len);
            self.reached[tree.start] = ~masks.none;
            if (missing) self.divide(true, splits[0..tree.splits]) else self.divide(false, splits[0..tree.splits]);
            var leaves: [rows]u16 = undefined;
            number(self.reached, tree.splits + 1, &leaves);
            if (output == .leaf) {
                for (leaves[0..count], 0..) |leaf, row| out[row * columns + index] = @floatFromInt(forest.leaf_ids[first_leaf + leaf]);
            } else if (forest.leaf_size == 1) {
                add(sums[linked.output][0 .. loaded.len * tile_rows], &leaves, forest.leaf_values[first_leaf..], 1);
            } else for (sums[linked.output..][0..forest.leaf_size], first_leaf * forest.leaf_size..) |*sum, start| {
                add(sum[0 .. loaded.len * tile_rows], &leaves, forest.leaf_values[start..], forest.leaf_size);
            }
            splits = splits[tree.splits..];
            pieces = pieces[tree.pieces..];
            first_leaf += tree.splits + 1;
        }
        tiles.writeSums(rows, sums, count, out);
    }

    /// Does what all trees share. Returns whether any value is missing.
    noinline fn compare(self: *const Scorer, loaded: []const tiles.Tile) bool {
        var missing = false;
        for (self.tables.inputs, 0..) |input, column| {
            const own = self.conditions[input.masks..][0 .. input.count + 1];
            if (masks.ofThresholds(input, self.tables.cuts[input.cuts..], loaded, column, own)) missing = true;
        }
        if (simd.has_avx2) for (self.tables.groups, self.codes) |group, *codes| masks.encode(group, loaded, codes);
        return missing;
    }

    /// Writes the masks of a tree's category sets.
    noinline fn lookUp(self: *const Scorer, sets: usize, pieces: []const slices.Piece, parts: usize) void {
        const conditions, const codes = .{ self.conditions, self.codes };
        masks.clear(conditions[1..][0..sets]);
        if (simd.has_avx2) for (pieces) |*piece| {
            conditions[piece.mask] |= masks.ofPiece(piece, &codes[piece.group], parts);
        };
    }

    noinline fn divide(self: *const Scorer, comptime missing: bool, splits: []const slices.Split) void {
        const conditions, const reached = .{ self.conditions, self.reached };
        for (splits) |split| {
            const here = reached[split.from];
            const right = if (missing) conditions[split.right] | conditions[split.missing] else conditions[split.right];
            reached[split.from] = here & ~right;
            reached[split.to] = here & right;
        }
    }
};

/// Writes which of the first `count` masks each row is in. It overwrites them, and up to 7 more.
noinline fn number(reached: []Mask, count: usize, out: *[rows]u16) void {
    // Plane i has the rows whose number has bit i set. A pass finds three, and joins the masks by eights.
    var planes: [18]Mask = undefined;
    masks.clear(&planes);
    var left = count;
    var bit: usize = 0;
    while (left > 1) : (bit += 3) {
        masks.clear(reached[left..][0..7]);
        left = (left + 7) / 8;
        var found: [3]Mask = @splat(masks.none);
        for (0..left) |i| {
            const m = reached[8 * i ..][0..8];
            const second, const fourth = .{ m[2] | m[3], m[6] | m[7] };
            const upper = m[4] | m[5] | fourth;
            found = .{ found[0] | m[1] | m[3] | m[5] | m[7], found[1] | second | fourth, found[2] | upper };
            reached[i] = m[0] | m[1] | second | upper;
        }
        planes[bit..][0..3].* = found;
    }
    transpose(planes[0..8]);
    if (count > 256) transpose(planes[8..16]);
    const Bytes = @Vector(tile_rows, u8);
    const Numbers = @Vector(tile_rows, u16);
    for (planes[0..8], planes[8..16], 0..) |low, high, part| {
        out[part * tile_rows ..][0..tile_rows].* = @as(Numbers, @as(Bytes, @bitCast(low))) | @as(Numbers, @as(Bytes, @bitCast(high))) << @splat(8);
    }
}

/// In each byte, swaps bit j of plane i with bit i of plane j.
inline fn transpose(planes: *[8]Mask) void {
    inline for (.{ 1, 2, 4 }, .{ 0x55, 0x33, 0x0f }) |step, low| inline for (0..8) |i| if (i & step == 0) {
        const swapped = (planes[i] >> @splat(step) ^ planes[i + step]) & @as(Mask, @splat(low * 0x0101010101010101));
        planes[i] ^= swapped << @splat(step);
        planes[i + step] ^= swapped;
    };
}

inline fn add(sums: []f32, leaves: *const [rows]u16, values: []const f32, stride: usize) void {
    const Floats = @Vector(4, f32);
    for (0..sums.len / 16) |run| inline for (0..4) |quarter| {
        const row = 16 * run + 4 * quarter;
        const packed_leaves = simd.scalar(@as(u64, @bitCast(leaves[row..][0..4].*)));
        var found: Floats = undefined;
        inline for (0..4) |lane| found[lane] = values[@as(u16, @truncate(packed_leaves >> 16 * lane)) * stride];
        sums[row..][0..4].* = @as(Floats, sums[row..][0..4].*) + found;
    };
}
