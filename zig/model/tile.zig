//! A tile of rows to score, column by column.
const abi = @import("../abi.zig");
const Block = @import("../block.zig").Block;

pub const tile_rows = 64;

/// One column of `tile_rows` values for each of the forest's features.
pub const Tile = [][tile_rows]f32;

/// Copies rows of any block into tiles.
pub const Loader = struct {
    block: Block,
    features: []const u32,
    /// What a sparse row holds where it has no entry.
    absent: f32,
    /// For a sparse block, the tile column of each of its columns. One past the last if unused.
    inputs: []u32,

    pub fn init(scratch: abi.Scratch, block: Block, features: []const u32, absent: f32) abi.Error!Loader {
        try block.check();
        for (features) |feature| try abi.require(feature < block.columns);
        const inputs = try scratch.alloc(u32, if (block.isSparse()) block.columns else 0);
        @memset(inputs, @intCast(features.len));
        if (block.isSparse()) for (features, 0..) |feature, input| {
            inputs[feature] = @intCast(input);
        };
        return .{ .block = block, .features = features, .absent = absent, .inputs = inputs };
    }

    /// Columns in a tile. The last takes the entries that no tree reads.
    pub fn width(self: Loader) usize {
        return self.features.len + 1;
    }

    pub fn hasMissing(self: Loader, tile: Tile) bool {
        var found: @Vector(tile_rows, bool) = @splat(false);
        for (tile[0..self.features.len]) |column| found |= @as(@Vector(tile_rows, f32), column) != column;
        return @reduce(.Or, found);
    }

    /// Rows past `count` hold values that mean nothing.
    pub fn load(self: Loader, tile: Tile, first: usize, count: usize) void {
        const block = self.block;
        if (block.isSparse() or count < tile_rows or self.features.len == 0) {
            @memset(@as([]f32, @ptrCast(tile)), self.absent);
        }
        if (block.isSparse()) {
            for (0..count) |row| for (block.row_starts[first + row]..block.row_starts[first + row + 1]) |entry| {
                tile[self.inputs[block.indices[entry]]][row] = block.values[entry];
            };
        } else for (self.features, tile[0..self.features.len]) |feature, *column| {
            const values = block.values[block.column_starts[feature] + first * block.row_stride ..];
            for (column[0..count], 0..) |*value, row| value.* = values[row * block.row_stride];
        }
    }
};

/// Copies `count` rows of row-major margins into one column for each output. The other rows are zero.
pub fn readSums(comptime rows: usize, sums: [][rows]f32, count: usize, margins: []const f32) void {
    for (sums, 0..) |*sum, output| {
        for (sum[0..count], 0..) |*value, row| value.* = margins[row * sums.len + output];
        @memset(sum[count..], 0);
    }
}

/// The reverse of `readSums`.
pub fn writeSums(comptime rows: usize, sums: []const [rows]f32, count: usize, margins: []f32) void {
    for (sums, 0..) |*sum, output| for (sum[0..count], 0..) |value, row| {
        margins[row * sums.len + output] = value;
    };
}
