//! Lists the rows of each bin of a sparse page, in its `transposed`.
const abi = @import("../abi.zig");
const Page = @import("../page.zig").Page;

pub const Args = struct { page: Page };

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try args.page.check();
    try abi.require(args.page.isSparse() and args.page.transposed.len > 0);
    args.page.dispatch(index, .{args.page});
}

fn index(comptime Cell: type, page: Page) void {
    const cells = page.typed(Cell);
    const starts, const rows = page.index();
    // Each entry but the first moves from where its bin starts to where the next does.
    const next = starts[1..];
    @memset(starts, 0);
    for (cells) |bin| next[bin] += 1;
    var start: u32 = 0;
    for (next) |*count| {
        start += count.*;
        count.* = start - count.*;
    }
    for (0..page.rows) |row| for (cells[page.row_starts[row]..page.row_starts[row + 1]]) |bin| {
        rows[next[bin]] = @intCast(row);
        next[bin] += 1;
    };
}
