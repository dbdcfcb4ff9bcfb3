//! The cells that a tree's histograms are filled from: those of the page, or bundles.
//!
//! Bundles are a narrower copy of a dense page, which bundle_features.zig makes. It has only the
//! features that the tree may use, and features of few bins share a cell, so that one addition
//! serves them all.
const std = @import("std");
const abi = @import("../abi.zig");
const fill = @import("../tree/fill.zig");
const fixed = @import("../fixed.zig");
const simd = @import("../simd.zig");
const Feature = @import("../tree/chooser.zig").Feature;
const Page = @import("../page.zig").Page;
const Range = @import("../parallel.zig").Range;
const Sum = fixed.Sum;

/// A cell is a number whose digits are the bins of its features, the first one lowest.
pub const joint_bins = 256;

/// The bytes of one row of bundles.
pub fn stride(features: []const Feature) usize {
    return std.mem.alignForward(usize, features[features.len - 1].column + @as(usize, 1), 8);
}

/// The features at the start of the list that share a column.
pub fn firstBundle(features: []const Feature) []const Feature {
    var count: usize = 1;
    while (count < features.len and features[count].column == features[0].column) count += 1;
    return features[0..count];
}

pub fn check(page: Page, features: []const Feature, bundles: []const u8) abi.Error!void {
    try page.check();
    try abi.require(features.len > 0);
    var end: usize = 0;
    for (features) |feature| {
        try abi.require(feature.id < page.features() and feature.bins == page.missingBin(feature.id) and feature.start >= end);
        try abi.require(feature.zero_bin == Feature.no_bin or feature.zero_bin <= feature.bins);
        try abi.require(bundles.len > 0 or (feature.column == feature.id and feature.start == page.offsets[feature.id]));
        end = feature.end();
    }
    if (bundles.len == 0) return;
    try abi.require(!page.isSparse() and page.cell_bytes == 1 and page.transposed.len > 0);
    try abi.require(bundles.len >= page.rows * stride(features));
    var rest, var column: usize = .{ features, 0 };
    while (rest.len > 0) : (column += 1) {
        const members = firstBundle(rest);
        rest = rest[members.len..];
        var product: usize = 1;
        for (members) |member| product *|= member.bins + @as(usize, 1);
        try abi.require(members[0].column == column and (members.len == 1 or product <= joint_bins));
    }
}

/// Columns that are filled together, the listed features among them, and their part of a histogram.
pub const Tile = struct { columns: Range, features: []const Feature, bins: Range };

pub const Columns = struct {
    source: fill.Source,
    bundled: bool,
    tiles: []Tile,
    /// Of one histogram.
    bins: usize,
    /// Additions that a row costs.
    width: usize,
    /// The room that `add` needs.
    joint_sums: usize,

    /// `given` is the source for the page itself.
    pub fn init(scratch: abi.Scratch, given: fill.Source, features: []const Feature, bundles: []const u8) abi.Error!Columns {
        const page = given.page;
        const last = features[features.len - 1];
        const bundled = bundles.len > 0;
        const count = if (bundled) last.column + 1 else page.features();
        const tiles = try scratch.alloc(Tile, if (page.isSparse()) 1 else (count + fill.tile_features - 1) / fill.tile_features);
        var rest = features;
        for (tiles, 0..) |*tile, index| {
            const columns: Range = .part(count, tiles.len, index);
            var own: usize = 0;
            while (own < rest.len and rest[own].column < columns.end) own += 1;
            tile.* = .{ .columns = columns, .features = rest[0..own], .bins = .{
                .start = if (bundled) rest[0].start else page.offsets[columns.start],
                .end = if (bundled) rest[own - 1].end() else page.offsets[columns.end],
            } };
            rest = rest[own..];
        }
        var source = given;
        if (bundled) source.page.cells, source.stride = .{ @constCast(bundles), stride(features) };
        return .{
            .source = source,
            .bundled = bundled,
            .tiles = tiles,
            .bins = if (bundled) last.end() else page.binCount(),
            .width = if (page.isSparse()) page.row_starts[page.rows] / page.rows + 1 else count,
            .joint_sums = if (bundled and count < features.len) @as(usize, @min(count, fill.tile_features)) * joint_bins else 0,
        };
    }

    pub fn clear(tile: Tile, histogram: []Sum) void {
        simd.clear(@ptrCast(histogram[tile.bins.start..tile.bins.end]));
    }

    /// Adds some rows to a tile of the histogram.
    pub fn add(self: *const Columns, tile: Tile, rows: []const u32, histogram: []Sum, joint: []Sum) void {
        if (tile.features.len == 0) return;
        if (!self.bundled) return fill.ofPage(&self.source, rows, tile.columns, histogram);
        var room: [fill.tile_features][]Sum = undefined;
        const bins = room[0..tile.columns.len()];
        var rest = tile.features;
        for (bins, 0..) |*own, column| {
            const members = firstBundle(rest);
            rest = rest[members.len..];
            var size: usize = 1;
            for (members) |member| size *= member.bins + 1;
            own.* = if (members.len == 1) histogram[members[0].start..][0..size] else joint[column * joint_bins ..][0..size];
            if (members.len > 1) simd.clear(@ptrCast(own.*));
        }
        fill.dense(u8, &self.source, rows, tile.columns.start, bins);
        rest = tile.features;
        for (bins) |own| {
            const members = firstBundle(rest);
            rest = rest[members.len..];
            if (members.len > 1) unfold(members, own, histogram);
        }
    }
};

/// Adds the joint bins of a bundle to the bins of each member, from the highest digit down.
fn unfold(members: []const Feature, joint: []Sum, histogram: []Sum) void {
    var size = joint.len;
    var left = members.len;
    while (left > 0) : (left -= 1) {
        const member = members[left - 1];
        size /= member.bins + 1;
        for (histogram[member.start..member.end()], 0..) |*bin, digit| {
            var sum: fixed.Wide = @splat(0);
            for (joint[digit * size ..][0..size], joint[0..size]) |term, *lower| {
                sum +%= term;
                if (digit > 0) fixed.add(lower, term);
            }
            fixed.add(bin, sum);
        }
    }
}
