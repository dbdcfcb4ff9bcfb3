//! Columns of keys that share one array.
const abi = @import("../abi.zig");
const Entries = @import("radix.zig").Entries;

pub const Columns = struct {
    starts: []const u32,
    ends: []const u32,
    keys: []u32,
    /// The row of each key, or empty.
    rows: []u32,

    pub fn check(self: Columns) abi.Error!void {
        try abi.require(self.starts.len == self.ends.len);
        try abi.require(self.rows.len == 0 or self.rows.len == self.keys.len);
        for (self.starts, self.ends) |start, end| try abi.require(start <= end and end <= self.keys.len);
    }

    pub fn entries(self: Columns, column: usize) Entries {
        return Entries.slice(.{ .keys = self.keys, .rows = self.rows }, self.starts[column], self.ends[column]);
    }

    pub fn longest(self: Columns) usize {
        var most: usize = 0;
        for (self.starts, self.ends) |start, end| most = @max(most, end - start);
        return most;
    }

    /// Columns in a task, so that a million tiny columns are not a million tasks.
    pub fn perTask(self: Columns) usize {
        return 1 + self.starts.len / 1024;
    }
};
