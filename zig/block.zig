//! Consecutive rows of raw feature values.
const abi = @import("abi.zig");

/// Dense, with a cell at `column_starts[column] + row * row_stride`; or sparse (CSR), with a row's
/// entries from `row_starts[row]`, in rising order of `indices`.
pub const Block = struct {
    rows: usize,
    columns: usize,
    values: []const f32,
    row_stride: usize,
    column_starts: []const u32,
    row_starts: []const u32,
    indices: []const u32,

    pub fn isSparse(self: Block) bool {
        return self.row_starts.len > 0;
    }

    /// Dense values may be the user's own array, which can shrink or be detached at any time.
    pub fn check(self: Block) abi.Error!void {
        if (self.isSparse()) {
            try abi.require(self.row_starts.len == self.rows + 1 and self.indices.len == self.values.len);
            return abi.require(self.row_starts[self.rows] <= self.values.len);
        }
        try abi.require(self.column_starts.len == self.columns);
        if (self.rows == 0) return;
        for (self.column_starts) |start| {
            try abi.require(start + (self.rows - 1) * self.row_stride < self.values.len);
        }
    }

    /// The `room.len` dense values of a column from `row` on, side by side: in `room` if need be.
    pub inline fn columnPart(self: Block, column: usize, row: usize, room: []f32) []const f32 {
        const values = self.values[self.column_starts[column] + row * self.row_stride ..];
        if (self.row_stride == 1) return values[0..room.len];
        for (room, 0..) |*value, i| value.* = values[i * self.row_stride];
        return room;
    }

    pub inline fn at(self: Block, row: usize, column: usize) f32 {
        return self.values[self.column_starts[column] + row * self.row_stride];
    }
};
