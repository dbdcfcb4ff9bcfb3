//! Adds the leaves of a grown tree to the margins of their rows, and puts the rows back in order.
const std = @import("std");
const abi = @import("../abi.zig");
const add_leaves = @import("../tree/add_leaves.zig");
const parallel = @import("../parallel.zig");
const Node = @import("tree.zig").Node;
const Route = @import("../tree/route.zig").Route;
const Tree = @import("tree.zig").Tree;

pub const Margins = struct {
    /// Row-major.
    margins: []f32,
    outputs: usize,
    first_output: usize,
};

/// XGBoost rounds the weight before it shrinks it.
pub fn valueOf(node: *const Node, eta: f32) f32 {
    return @floatCast(@as(f64, @as(f32, @floatCast(node.weight))) * eta + 0);
}

/// The rows of a leaf; or of two, which their parent has not moved apart.
const Group = struct { rows: []const u32, values: [2]f32, route: ?Route };
const Job = struct { tree: *const Tree, groups: []const Group, into: Margins };

pub fn add(tree: *const Tree, nodes: []const *Node, eta: f32, into: Margins, threads: usize, scratch: abi.Scratch) abi.Error!void {
    var groups: std.ArrayList(Group) = try .initCapacity(scratch, nodes.len);
    for (nodes) |node| {
        if (node.rows() == 0) continue;
        if (node.left_number == 0) {
            groups.appendAssumeCapacity(.{ .rows = tree.rowsOf(node), .values = @splat(valueOf(node, eta)), .route = null });
        } else if (!node.hasSearchedChild()) groups.appendAssumeCapacity(.{
            .rows = tree.rowsOf(node),
            .values = .{ valueOf(&node.children.?[0], eta), valueOf(&node.children.?[1], eta) },
            .route = try .init(scratch, tree.page, tree.splitOf(node), tree.categories),
        });
    }
    const job: Job = .{ .tree = tree, .groups = groups.items, .into = into };
    if (tree.page.isSparse()) parallel.each(threads, groups.items.len, &job, mark);
    parallel.ranges(threads, tree.page.rows, add_leaves.taskRows(tree.page.rows, groups.items.len, threads), &job, addRange);
    add_leaves.renumber(tree.order, threads);
}

fn mark(job: *const Job, task: usize, _: usize) void {
    if (job.groups[task].route) |*route| route.mark(job.tree.page);
}

fn addRange(job: *const Job, range: parallel.Range, _: usize) void {
    const margins, const outputs = .{ job.into.margins[job.into.first_output..], job.into.outputs };
    for (job.groups) |*group| {
        const rows = add_leaves.within(group.rows, range);
        if (group.route) |*route| {
            route.dispatch(job.tree.page, addBySide, .{ rows, &group.values, margins, outputs });
        } else {
            const value = group.values[0];
            for (rows) |row| margins[row * outputs] += value;
        }
    }
}

fn addBySide(given: anytype, rows: []const u32, values: *const [2]f32, margins: []f32, outputs: usize) void {
    const rule = given;
    for (rows) |row| margins[row * outputs] += values[rule.goesRight(row)];
}
