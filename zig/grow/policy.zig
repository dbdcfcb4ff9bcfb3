//! Which nodes are split when. The tree is that of splitting one node at a time, in the order of the
//! growth policy, however many are split together here.
const std = @import("std");
const abi = @import("../abi.zig");
const Node = @import("tree.zig").Node;
const Team = @import("team.zig").Team;

pub const Policy = enum { depthwise, lossguide };

/// Grows the tree, and gives its nodes in the order of their numbers.
pub fn grow(team: *Team, policy: Policy, scratch: abi.Scratch) abi.Error![]const *Node {
    const tree = team.tree;
    const root = try team.searchRoot();
    if (tree.limits.max_leaves == 0 and tree.gainsEnough(root)) try growFully(team, root, scratch);

    var numbered: std.ArrayList(*Node) = try .initCapacity(scratch, tree.nodes.len);
    var frontier: Frontier = .{ .policy = policy, .nodes = try scratch.alloc(*Node, tree.nodes.len) };
    const batch = try scratch.alloc(*Node, if (team.workers.len == 1) 1 else 8 * team.workers.len);
    numbered.appendAssumeCapacity(root);
    if (tree.gainsEnough(root)) frontier.add(root);
    var room = (if (tree.limits.max_leaves == 0) tree.nodes.len else tree.limits.max_leaves) - 1;
    while (room > 0 and frontier.start < frontier.end) : (room -= 1) {
        const node = frontier.nodes[frontier.start];
        if (node.children == null) try team.split(frontier.likely(room, batch));
        frontier.start += 1;
        node.left_number = @intCast(numbered.items.len);
        for (node.children.?) |*child| {
            numbered.appendAssumeCapacity(child);
            if (tree.gainsEnough(child)) frontier.add(child);
        }
    }
    return numbered.items;
}

/// Without a limit on leaves, every split is made, in any order. Large nodes are split together,
/// until there are enough small ones to give each thread whole subtrees.
fn growFully(team: *Team, root: *Node, scratch: abi.Scratch) abi.Error!void {
    const threads = team.workers.len;
    if (threads == 1) return team.finish(&.{root});
    var large: std.ArrayList(*Node) = .empty;
    var small: std.ArrayList(*Node) = .empty;
    try large.append(scratch, root);
    while (large.items.len > 0) {
        const batch = try large.toOwnedSlice(scratch);
        try team.split(batch);
        for (batch) |node| for (node.children.?) |*child| if (team.tree.gainsEnough(child)) {
            try (if (child.rows() * 4 * threads > root.rows()) &large else &small).append(scratch, child);
        };
        // Each one that waits holds a histogram.
        if (large.items.len > 0 and small.items.len < 8 * threads) continue;
        try team.finish(small.items);
        small.clearRetainingCapacity();
    }
}

/// The leaves that have a split to make, the next one first.
const Frontier = struct {
    policy: Policy,
    nodes: []*Node,
    start: usize = 0,
    end: usize = 0,

    /// Nodes arrive in rising order of their numbers, and a tie goes to the lowest.
    fn add(self: *Frontier, node: *Node) void {
        var at = self.end;
        while (self.policy == .lossguide and at > self.start and self.nodes[at - 1].gained() < node.gained()) : (at -= 1) {
            self.nodes[at] = self.nodes[at - 1];
        }
        self.nodes[at] = node;
        self.end += 1;
    }

    /// The next node, and others that will most likely be among the `room` splits that are left. A
    /// wrong guess only costs time.
    fn likely(self: *const Frontier, room: usize, batch: []*Node) []const *Node {
        var count: usize = 0;
        for (self.nodes[self.start..@min(self.end, self.start + room / 3 + 1)]) |node| {
            if (node.children != null) continue;
            batch[count] = node;
            count += 1;
            if (count == batch.len) break;
        }
        return batch[0..count];
    }
};
