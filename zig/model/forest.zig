//! Trees laid out for scoring, and a tile of rows to score.
const abi = @import("../abi.zig");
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
    /// Bit sets of the categories that go right, each between a word that gives its length and a
    /// zero word. The first is empty.
    sets: []const u32,
    /// Values in a leaf.
    leaf_size: usize,
    leaf_values: []const f32,
    /// The node number that each leaf has in its tree.
    leaf_ids: []const u32,

    /// The child of a node that `value` goes to. Neither the value nor the node decides a branch.
    pub inline fn child(self: Forest, node: Node, value: f32, comptime categories: bool) u32 {
        var right: u32 = @intFromBool(value >= @as(f32, @bitCast(node.condition)));
        if (categories) {
            const is_set = node.flags / Node.categorical & 1;
            const set = self.sets[node.condition & 0 -% is_set ..];
            // As bits, negative values and NaN lie above every code.
            const bits: u32 = @min(@as(u32, @bitCast(value + 0.0)), @as(u32, @bitCast(@as(f32, 1 << 24))));
            const code: u32 = @intFromFloat(@as(f32, @bitCast(bits)));
            right = (right & ~is_set) | (set[1 + @min(code / 32, set[0])] >> @truncate(code) & 1);
        }
        return node.left + (right | (@intFromBool(value != value) & node.flags));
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
