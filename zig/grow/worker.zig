//! What one thread does alone: split a node, or grow all of the tree below it.
const std = @import("std");
const abi = @import("../abi.zig");
const chooser = @import("../tree/chooser.zig");
const fixed = @import("../fixed.zig");
const partition = @import("../tree/partition.zig");
const Columns = @import("columns.zig").Columns;
const Node = @import("tree.zig").Node;
const Tree = @import("tree.zig").Tree;
const Sum = fixed.Sum;

/// Nodes that are searched together. The first is filled from its rows. The second, if there is
/// one, starts with their parent's histogram, from which the first's is subtracted.
pub const Siblings = struct { filled: *Node, other: ?*Node };

pub const Worker = struct {
    tree: *Tree,
    columns: *const Columns,
    chooser: chooser.Chooser,
    /// For `Columns.add`.
    joint: []Sum,
    /// Histograms of its own, for `growBelow`.
    stack: []const []Sum = &.{},
    arena: std.heap.ArenaAllocator = .init(std.heap.c_allocator),
    failure: abi.Error!void = {},

    /// Moves the rows of a node to its children, and searches those. `spare` becomes the histogram
    /// of the one with fewer rows. Its large frame must stay out of the recursion of `growBelow`.
    pub noinline fn divide(self: *Worker, node: *Node, spare: []Sum) abi.Error![2]*Node {
        const tree = self.tree;
        var lefts: [1]u32 = undefined;
        _ = self.arena.reset(.retain_capacity);
        try partition.run(&.{
            .page = tree.page,
            .splits = &.{tree.splitOf(node)},
            .categories = tree.categories,
            .order = tree.order,
            .lefts = &lefts,
            .threads = 1,
        }, self.arena.allocator());
        const smaller, const larger = tree.placeChildren(node, lefts[0]);
        smaller.histogram, larger.histogram = .{ spare, node.histogram };
        // Tile by tile, the bins are still in cache when they are searched.
        for (self.columns.tiles) |tile| {
            Columns.clear(tile, spare);
            self.columns.add(tile, tree.rowsOf(smaller), spare, self.joint);
            self.search(.{ .filled = smaller, .other = larger }, &.{}, tile.features, .{ tree.choiceOf(smaller), tree.choiceOf(larger) });
        }
        return .{ smaller, larger };
    }

    /// Depth first, which needs few histograms and finds them in cache. Only the child with at most
    /// half of the rows takes another from the stack.
    pub fn growBelow(self: *Worker, top: *Node, stack: []const []Sum) abi.Error!void {
        var node = top;
        while (node.hasSearchedChild()) {
            try abi.require(stack.len > 0);
            const smaller, node = try self.divide(node, stack[0]);
            if (self.tree.gainsEnough(smaller)) {
                try self.tree.addChildren(smaller);
                try self.growBelow(smaller, stack[1..]);
            }
            if (!self.tree.gainsEnough(node)) return;
            try self.tree.addChildren(node);
        }
    }

    /// Completes the siblings' bins of some features, and improves their choices. `parts` are more
    /// histograms of the rows of the filled one.
    pub fn search(self: *Worker, siblings: Siblings, parts: []const []Sum, all: []const chooser.Feature, choices: [2]chooser.Choice) void {
        var rest = all;
        while (rest.len > 0) {
            const features = rest[0..@min(rest.len, chooser.most_features)];
            rest = rest[features.len..];
            const start, const end = .{ features[0].start, features[features.len - 1].end() };
            const filled = siblings.filled.histogram[start..end];
            for (parts) |part| fixed.combine(.add, filled, part[start..end]);
            if (siblings.filled.searched) self.improve(siblings.filled, choices[0], features);
            const other = siblings.other orelse continue;
            if (!other.searched) continue;
            fixed.combine(.subtract, other.histogram[start..end], filled);
            self.improve(other, choices[1], features);
        }
    }

    fn improve(self: *Worker, node: *const Node, choice: chooser.Choice, features: []const chooser.Feature) void {
        self.chooser.search.nodes.totals = &node.sum;
        self.chooser.improve(choice, node.histogram, features);
    }
};
