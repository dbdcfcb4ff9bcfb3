//! Trees laid out for scoring, and a tile of rows to score.
const abi = @import("../abi.zig");
const contains = @import("../tree/search_nodes.zig").contains;
const Block = @import("../block.zig").Block;

/// The right child follows the left one. A leaf is its own left child and never goes right.
pub const Node = extern struct {
    /// Index into `Forest.features`.
    input: u32,
    /// The float32 from which values go right; or where the category set starts in `sets`.
    condition: u32,
    left: u32,
    flags: u32,

    pub const default_right = 1;
    pub const categorical = 2;
    /// In a leaf, the flags above these give its index in the leaf arrays.
    pub const flag_bits = 2;
};

pub const Tree = extern struct { root: u32, depth: u32, output: u32, categorical: u32 };

pub const Forest = struct {
    /// The columns that any tree reads, rising.
    features: []const u32,
    trees: []const Tree,
    nodes: []const Node,
    /// Bit sets of the categories that go right, each after a word that gives its length.
    sets: []const u32,
    /// Values in a leaf.
    leaf_size: usize,
    leaf_values: []const f32,
    /// The node number that each leaf has in its tree.
    leaf_ids: []const u32,

    pub inline fn goesRight(self: Forest, node: Node, value: f32, comptime categories: bool) bool {
        if (categories and node.flags & Node.categorical != 0 and value == value) {
            const set = self.sets[node.condition + 1 ..][0..self.sets[node.condition]];
            return value >= 0 and value < 1 << 24 and contains(set, @intFromFloat(value));
        }
        const reached = @intFromBool(value >= @as(f32, @bitCast(node.condition)));
        return reached | (@intFromBool(value != value) & node.flags) != 0;
    }
};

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
