//! Binary search without branches on the data.

/// How many of the rising `items` are below `value`.
pub inline fn countBelow(comptime T: type, items: []const T, value: T) usize {
    if (items.len == 0) return 0;
    var base: usize = 0;
    var len = items.len;
    while (len > 1) {
        const half = len / 2;
        base += half * @intFromBool(items[base + half - 1] < value);
        len -= half;
    }
    return base + @intFromBool(items[base] < value);
}
