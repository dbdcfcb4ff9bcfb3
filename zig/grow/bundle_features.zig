//! Copies some features of a dense page into rows of bundles; see columns.zig.
const std = @import("std");
const abi = @import("../abi.zig");
const columns = @import("columns.zig");
const parallel = @import("../parallel.zig");
const Feature = @import("../tree/chooser.zig").Feature;
const Page = @import("../page.zig").Page;
const interlace = std.simd.interlace;

pub const Args = struct {
    page: Page,
    features: []const Feature,
    /// Row-major. A row is padded with zeros to a multiple of 8 bytes.
    bundles: []u8,
    threads: usize,
};

const block_rows = 1024;
/// Columns and rows that are transposed together.
const group = 8;
const together = 16;
const Cells = @Vector(together, u8);

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.bundles.len > 0);
    try columns.check(args.page, args.features, args.bundles);
    const threads = parallel.threadsFor(args.threads, args.page.rows * args.features.len / 8);
    parallel.ranges(threads, args.page.rows, block_rows, args, copy);
}

fn copy(args: *const Args, rows: parallel.Range, _: usize) void {
    const stride = columns.stride(args.features);
    var rest = args.features;
    var first: usize = 0;
    while (first < stride) : (first += group) {
        var room: [group][block_rows]u8 = undefined;
        var sources: [group][]const u8 = @splat(&@as([block_rows]u8, @splat(0)));
        for (&sources, &room) |*source, *own| if (rest.len > 0) {
            const members = columns.firstBundle(rest);
            rest = rest[members.len..];
            source.* = join(args.page, members, rows, own);
        };
        transpose(sources, rows.len(), args.bundles[rows.start * stride + first ..], stride);
    }
}

fn join(page: Page, members: []const Feature, rows: parallel.Range, room: []u8) []const u8 {
    var cells: []const u8 = page.column(u8, members[members.len - 1].id)[rows.start..rows.end];
    for (1..members.len) |back| {
        const member = members[members.len - 1 - back];
        const base: u8 = @truncate(member.bins + 1);
        const digits = page.column(u8, member.id)[rows.start..rows.end];
        var at: usize = 0;
        while (at + together <= cells.len) : (at += together) {
            room[at..][0..together].* = load(cells, at) *% @as(Cells, @splat(base)) +% load(digits, at);
        }
        for (at..cells.len) |row| room[row] = cells[row] *% base +% digits[row];
        cells = room[0..cells.len];
    }
    return cells;
}

fn transpose(sources: [group][]const u8, rows: usize, out: []u8, stride: usize) void {
    var at: usize = 0;
    while (at + together <= rows) : (at += together) {
        var twos: [4]@Vector(together, u16) = undefined;
        inline for (&twos, 0..) |*two, i| two.* = @bitCast(interlace(.{ load(sources[2 * i], at), load(sources[2 * i + 1], at) }));
        const low: @Vector(together, u32) = @bitCast(interlace(.{ twos[0], twos[1] }));
        const high: @Vector(together, u32) = @bitCast(interlace(.{ twos[2], twos[3] }));
        const words: @Vector(together, u64) = @bitCast(interlace(.{ low, high }));
        inline for (0..together) |row| std.mem.writeInt(u64, out[(at + row) * stride ..][0..group], words[row], .little);
    }
    for (at..rows) |row| for (sources, out[row * stride ..][0..group]) |source, *cell| {
        cell.* = source[row];
    };
}

inline fn load(cells: []const u8, at: usize) Cells {
    return cells[at..][0..together].*;
}
