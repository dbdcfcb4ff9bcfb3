//! The cells of split text, by row and position.
const std = @import("std");
const abi = @import("../abi.zig");

pub const Cells = struct {
    text: []const u8,
    /// As split_records.zig leaves them.
    starts: []const u32,
    /// The first cell of each row, or `no_cells`.
    rows: []const u32,

    const no_cells = std.math.maxInt(u32);

    /// Where a cell lies in `text`, without the spaces around it.
    pub inline fn span(self: Cells, row: usize, position: usize) abi.Error![2]usize {
        if (self.rows[row] == no_cells) return .{ 0, 0 };
        const index = self.rows[row] + position;
        try abi.require(index + 1 < self.starts.len);
        var start: usize = self.starts[index];
        var end: usize = self.starts[index + 1];
        try abi.require(start < end and end <= self.text.len + 1);
        end -= 1;
        while (start < end and isSpace(self.text[start])) start += 1;
        while (start < end and isSpace(self.text[end - 1])) end -= 1;
        return .{ start, end };
    }
};

inline fn isSpace(byte: u8) bool {
    if (byte > ' ') {
        @branchHint(.likely);
        return false;
    }
    return byte == ' ' or byte == '\t' or byte == '\r';
}
