//! Consecutive rows of binned features.
const std = @import("std");
const abi = @import("abi.zig");

/// Feature `f` owns the bins of a histogram from `offsets[f]` to `offsets[f + 1]`. The last of
/// them is for missing values.
///
/// A dense page is row-major, and a cell holds its bin within the feature. A sparse page has the
/// entries of a row from `row_starts[row]`, and a cell holds its bin within the whole histogram.
pub const Page = struct {
    rows: usize,
    cell_bytes: usize,
    cells: []u8,
    /// The cells of a dense page once more, column-major; the `index` of a sparse one; or empty.
    /// Partitioning reads one feature of many rows, which here does not cost a cache line a row.
    transposed: []u8,
    row_starts: []const u32,
    offsets: []const u32,

    pub fn isSparse(self: Page) bool {
        return self.row_starts.len > 0;
    }

    pub fn features(self: Page) usize {
        return self.offsets.len - 1;
    }

    pub fn binCount(self: Page) usize {
        return self.offsets[self.features()];
    }

    pub fn missingBin(self: Page, feature: usize) u32 {
        return self.offsets[feature + 1] - self.offsets[feature] - 1;
    }

    pub fn typed(self: Page, comptime Cell: type) []Cell {
        return cast(Cell, self.cells);
    }

    /// One feature of a dense page that has been transposed.
    pub fn column(self: Page, comptime Cell: type, feature: usize) []Cell {
        return cast(Cell, self.transposed)[feature * self.rows ..][0..self.rows];
    }

    /// Where the rows of each bin start and the last end, and then those rows.
    pub fn index(self: Page) [2][]u32 {
        const words = cast(u32, self.transposed);
        return .{ words[0 .. self.binCount() + 1], words[self.binCount() + 1 ..] };
    }

    pub fn rowsIn(self: Page, bin: usize) []const u32 {
        const starts, const rows = self.index();
        return rows[starts[bin]..starts[bin + 1]];
    }

    fn cast(comptime Cell: type, bytes: []u8) []Cell {
        if (bytes.len == 0) return &.{};
        return @alignCast(std.mem.bytesAsSlice(Cell, bytes));
    }

    pub fn check(self: Page) abi.Error!void {
        try abi.require(self.offsets.len > 0);
        try abi.require(self.cell_bytes == 1 or self.cell_bytes == 2 or self.cell_bytes == 4);
        try abi.require(!self.isSparse() or self.row_starts.len == self.rows + 1);
        const count = if (self.isSparse()) self.row_starts[self.rows] else self.rows * self.features();
        try abi.require(self.cells.len == count * self.cell_bytes);
        const transposed = if (self.isSparse()) (self.binCount() + 1 + count) * @sizeOf(u32) else self.cells.len;
        try abi.require(self.transposed.len == 0 or self.transposed.len == transposed);
    }

    /// Calls `body(Cell, arguments...)` with the type of this page's cells.
    pub inline fn dispatch(self: Page, comptime body: anytype, arguments: anytype) void {
        switch (self.cell_bytes) {
            1 => @call(.auto, body, .{u8} ++ arguments),
            2 => @call(.auto, body, .{u16} ++ arguments),
            else => @call(.auto, body, .{u32} ++ arguments),
        }
    }
};
