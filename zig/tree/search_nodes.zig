//! What a split search is told about its nodes, and what it answers, in every grower.
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const gain = @import("gain.zig");

pub const Nodes = struct {
    rule: gain.Rule,
    targets: usize,
    /// By node, then by target.
    totals: []const fixed.Sum,
    /// The shape of `totals`, or empty without monotone constraints.
    bounds: []const gain.Bounds,
    /// 1, -1 or 0 for each feature, or empty without monotone constraints.
    directions: []const i8,
    /// Bit sets of the features that may split, a whole number of words each; or empty for all.
    masks: []const u32,
    /// Which of `masks` each node uses.
    mask_of: []const u32,

    pub fn count(self: Nodes) usize {
        return self.totals.len / self.targets;
    }

    pub fn check(self: Nodes, features: usize, found: Found) abi.Error!void {
        try abi.require(self.targets > 0 and self.totals.len % self.targets == 0);
        try abi.require(self.bounds.len == 0 or self.bounds.len == self.totals.len);
        try abi.require(self.directions.len == 0 or self.directions.len == features);
        try abi.require(found.splits.len == self.count() and found.left_sums.len == self.totals.len);
        if (self.masks.len == 0) return;
        try abi.require(self.mask_of.len == self.count());
        for (self.mask_of) |mask| try abi.require((mask + @as(usize, 1)) * words(features) <= self.masks.len);
    }

    pub inline fn allows(self: Nodes, node: usize, feature: usize, features: usize) bool {
        if (self.masks.len == 0) return true;
        return contains(self.masks[self.mask_of[node] * words(features) ..], feature);
    }

    pub inline fn direction(self: Nodes, feature: usize) i8 {
        return if (self.directions.len == 0) 0 else self.directions[feature];
    }
};

pub const Found = struct {
    splits: []Split,
    /// By node, then by target.
    left_sums: []fixed.Sum,
};

pub const Split = extern struct {
    /// The sum of the children's scores, or minus infinity when the node cannot split.
    score: f64,
    feature: f64,
    /// Values or bins below this go left.
    threshold: f64,
    default_left: f64,

    pub const none: Split = .{ .score = gain.no_gain, .feature = 0, .threshold = 0, .default_left = 0 };
};

pub fn words(bits: usize) usize {
    return (bits + 31) / 32;
}

pub inline fn contains(set: []const u32, member: usize) bool {
    return member / 32 < set.len and set[member / 32] >> @truncate(member) & 1 != 0;
}
