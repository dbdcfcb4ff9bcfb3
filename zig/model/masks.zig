//! Sets of rows with one bit a row: those that reach each threshold, and those in a category set.
const std = @import("std");
const simd = @import("../simd.zig");
const slices = @import("slices.zig");
const tiles = @import("tile.zig");
const Bytes = simd.Bytes;
const tile_rows = tiles.tile_rows;

/// The tiles in a mask.
pub const parts = 8;
pub const rows = parts * tile_rows;

/// Row r of tile t is bit t of byte r.
pub const Mask = @Vector(tile_rows / 8, u64);
pub const none: Mask = @splat(0);

/// Volatile keeps the compiler from Zig's memset, which stores a byte at a time.
pub inline fn clear(masks: []Mask) void {
    for (masks) |*mask| @as(*volatile Mask, mask).* = none;
}

/// Writes the masks of an input: see `slices.Input`. Returns whether any value is missing.
pub fn ofThresholds(input: slices.Input, cuts: []const u32, loaded: []const tiles.Tile, column: usize, out: []Mask) bool {
    // First each mask takes the rows whose highest threshold it is.
    clear(out);
    var missing: @Vector(tile_rows, u8) = @splat(0);
    for (loaded, 0..) |tile, part| {
        const bit = @as(u8, 1) << @intCast(part);
        const values: @Vector(tile_rows, f32) = tile[column];
        missing |= @select(u8, values != values, @as(@Vector(tile_rows, u8), @splat(bit)), @as(@Vector(tile_rows, u8), @splat(0)));
        if (input.count > 0) mark(input.levels, cuts, &keysOf(values), bit, @ptrCast(out));
    }
    var reached = none;
    var rank: usize = input.count;
    while (rank > 0) : (rank -= 1) {
        reached |= out[rank];
        out[rank] = reached;
    }
    out[0] = @bitCast(missing);
    return @reduce(.Or, out[0]) != 0;
}

/// Integers in the order of the values. Both zeros have one key, and NaN lies below all others.
inline fn keysOf(values: @Vector(tile_rows, f32)) [tile_rows]u32 {
    const Keys = @Vector(tile_rows, i32);
    const bits: Keys = @bitCast(values + @as(@Vector(tile_rows, f32), @splat(0)));
    const keys = bits ^ (bits >> @splat(31) | @as(Keys, @splat(std.math.minInt(i32))));
    return @bitCast(@select(i32, values == values, keys, @as(Keys, @splat(0))));
}

/// Sets each row's `bit` in the mask that counts the cuts below its key.
fn mark(levels: u32, cuts: []const u32, keys: *const [tile_rows]u32, bit: u8, out: [][tile_rows]u8) void {
    const abreast = 8;
    const first = @as(usize, 1) << @intCast(levels);
    for (0..tile_rows / abreast) |run| {
        var at: [abreast]usize = @splat(1);
        for (0..levels) |_| inline for (&at, run * abreast..) |*index, row| {
            index.* = simd.scalar(2 * index.* + @intFromBool(cuts[index.*] < keys[row]));
        };
        inline for (at, run * abreast..) |index, row| out[index - first][row] |= bit;
    }
}

const width = @sizeOf(Bytes);

/// The values of an input as places in the sets of one group. `bit` is 0 outside the group.
pub const Codes = [parts][tile_rows / width]struct { byte: Bytes, bit: Bytes };

/// It needs AVX2.
pub fn encode(group: slices.Group, loaded: []const tiles.Tile, out: *Codes) void {
    const Floats = @Vector(width, f32);
    const Words = @Vector(width, u32);
    const bits: [16]u8 = .{ 1, 2, 4, 8, 16, 32, 64, 128 } ** 2;
    for (loaded, out[0..loaded.len]) |tile, *codes| for (codes, 0..) |*code, i| {
        const values = @as(Floats, tile[group.input][i * width ..][0..width].*) + @as(Floats, @splat(0));
        // As bits, negative values and NaN lie above every code.
        const low: Words = @min(@as(Words, @bitCast(values)), @as(Words, @bitCast(@as(Floats, @splat(1 << 24)))));
        const capped: Floats = @bitCast(low);
        const place = @as(Words, @bitCast(@as(@Vector(width, i32), @intFromFloat(capped)))) -% @as(Words, @splat(group.first));
        const byte: @Vector(width, u8) = @truncate(@min(place, @as(Words, @splat(slices.Group.size))));
        code.* = .{ .byte = @bitCast(byte >> @splat(3)), .bit = simd.shuffle(@bitCast(bits), @bitCast(byte)) };
    };
}

/// The rows of the first `count` tiles whose code is in a piece of a set. It needs AVX2.
pub inline fn ofPiece(piece: *const slices.Piece, codes: *const Codes, count: usize) Mask {
    if (count == parts) return gather(piece, codes, parts);
    return gather(piece, codes, count);
}

inline fn gather(piece: *const slices.Piece, codes: *const Codes, count: usize) Mask {
    var found: [tile_rows / width]Bytes = @splat(@splat(0));
    for (0..count) |step| inline for (&found, &codes[count - 1 - step]) |*own, *code| {
        const held: @Vector(width, u8) = @bitCast(simd.shuffle(@bitCast(piece.bits), code.byte) & code.bit);
        own.* = own.* +% own.* +% @as(Bytes, @bitCast(@as(@Vector(width, u8), @min(held, @as(@Vector(width, u8), @splat(1))))));
    };
    return @bitCast(found);
}
