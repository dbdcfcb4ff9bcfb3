//! Splits a batch of nodes on all threads.
//!
//! A small node is one task. A large one is shared: its rows are moved in chunks, filled into a few
//! histograms by whichever threads are free, and searched a few features at a time.
const std = @import("std");
const abi = @import("../abi.zig");
const chooser = @import("../tree/chooser.zig");
const fixed = @import("../fixed.zig");
const parallel = @import("../parallel.zig");
const partition = @import("../tree/partition.zig");
const route = @import("../tree/route.zig");
const screen = @import("../tree/screen.zig");
const sum_gradients = @import("../tree/sum_gradients.zig");
const Columns = @import("columns.zig").Columns;
const HistogramPool = @import("histogram_pool.zig").HistogramPool;
const Node = @import("tree.zig").Node;
const Siblings = @import("worker.zig").Siblings;
const Tree = @import("tree.zig").Tree;
const Worker = @import("worker.zig").Worker;
const Sum = fixed.Sum;

/// Siblings that several threads work on.
const Shared = struct {
    siblings: Siblings,
    /// Histograms that are filled beside the node's own, and then added to it.
    parts: []const []Sum = &.{},
    /// The rows that are left, for each tile.
    dealers: []parallel.Dealer = &.{},
};

const Task = union(enum) {
    divide: struct { node: *Node, spare: []Sum },
    grow_below: *Node,
    fill: struct { shared: *Shared, tile: usize, histogram: []Sum },
};

const least_chunk_rows = 1024;

pub const Team = struct {
    tree: *Tree,
    columns: *const Columns,
    features: []const chooser.Feature,
    workers: []Worker,
    pool: HistogramPool,
    /// Emptied for each batch.
    arena: std.heap.ArenaAllocator = .init(std.heap.c_allocator),

    pub fn searchRoot(self: *Team) abi.Error!*Node {
        const tree, const scratch = .{ self.tree, self.arena.allocator() };
        const root = &tree.nodes[0];
        root.start, root.end, root.histogram = .{ 0, @intCast(tree.page.rows), try self.pool.take() };
        var shared = [_]Shared{.{ .siblings = .{ .filled = root, .other = null } }};
        var tasks: std.ArrayList(Task) = .empty;
        try self.planFilling(&shared, &tasks);
        try self.perform(tasks.items);

        var sum: Sum = .{ 0, 0 };
        if (tree.page.isSparse()) {
            const source = self.columns.source;
            try sum_gradients.run(&.{ .pairs = source.pairs, .scale = source.scale, .sum = &sum, .threads = self.workers.len }, scratch);
        } else for (tasks.items) |task| if (task.fill.tile == self.firstTile()) {
            // Every row is in one bin of a dense feature.
            for (task.fill.histogram[self.features[0].start..self.features[0].end()]) |bin| fixed.add(&sum, bin);
        };
        var node = tree.newNode(sum, 0);
        node.end, node.histogram = .{ root.end, root.histogram };
        root.* = node;
        try self.search(&shared);
        return root;
    }

    /// Gives the nodes children, and searches those. A child keeps a histogram if it gains enough.
    pub fn split(self: *Team, batch: []const *Node) abi.Error!void {
        const tree = self.tree;
        const nodes = try self.begin(batch);
        const scratch = self.arena.allocator();
        var rows: usize = 0;
        for (nodes) |node| rows += node.rows();
        var large: usize = 0;
        while (large < nodes.len and self.isWorthSharing(nodes[large], rows)) large += 1;

        const splits = try scratch.alloc(route.Split, large);
        for (splits, nodes[0..large]) |*own, node| own.* = tree.splitOf(node);
        const lefts = try scratch.alloc(u32, large);
        const threads = self.workers.len;
        try partition.run(&.{ .page = tree.page, .splits = splits, .categories = tree.categories, .order = tree.order, .lefts = lefts, .threads = threads }, scratch);
        const shared = try scratch.alloc(Shared, large);
        for (shared, nodes[0..large], lefts) |*own, node, count| {
            const smaller, const larger = tree.placeChildren(node, count);
            smaller.histogram, larger.histogram = .{ try self.pool.take(), node.histogram };
            own.* = .{ .siblings = .{ .filled = smaller, .other = larger } };
        }

        // Shared rows come last, to even out the threads.
        var tasks: std.ArrayList(Task) = .empty;
        for (nodes[large..]) |node| try tasks.append(scratch, .{ .divide = .{ .node = node, .spare = try self.pool.take() } });
        try self.planFilling(shared, &tasks);
        try self.perform(tasks.items);
        try self.search(shared);
        for (nodes) |node| for (node.children.?) |*child| {
            if (!tree.gainsEnough(child)) try self.pool.release(&.{child.histogram});
        };
    }

    /// Grows all of the tree below each node, on one thread each.
    pub fn finish(self: *Team, batch: []const *Node) abi.Error!void {
        const nodes = try self.begin(batch);
        const scratch = self.arena.allocator();
        const max_depth = self.tree.limits.max_depth;
        var levels: usize = 0;
        const tasks = try scratch.alloc(Task, nodes.len);
        for (tasks, nodes) |*task, node| {
            task.* = .{ .grow_below = node };
            levels = @max(levels, @min(std.math.log2(node.rows() + 1), if (max_depth == 0) 64 else max_depth - node.depth - 1));
        }
        const workers = self.workers[0..@min(self.workers.len, nodes.len)];
        for (workers) |*worker| worker.stack = try self.pool.takeMany(scratch, levels);
        try self.perform(tasks);
        for (workers) |worker| try self.pool.release(worker.stack);
        for (nodes) |node| try self.pool.release(&.{node.histogram});
    }

    /// Gives the nodes children, and lists those whose children need a search, largest first.
    fn begin(self: *Team, batch: []const *Node) abi.Error![]*Node {
        _ = self.arena.reset(.retain_capacity);
        var nodes: std.ArrayList(*Node) = try .initCapacity(self.arena.allocator(), batch.len);
        for (batch) |node| {
            try self.tree.addChildren(node);
            if (node.hasSearchedChild()) nodes.appendAssumeCapacity(node) else try self.pool.release(&.{node.histogram});
        }
        std.sort.insertion(*Node, nodes.items, {}, hasMoreRows);
        return nodes.items;
    }

    fn hasMoreRows(_: void, a: *Node, b: *Node) bool {
        return a.rows() > b.rows();
    }

    /// Alone it would hold the other threads up, and its rows outweigh passing histograms around.
    fn isWorthSharing(self: *const Team, node: *const Node, batch_rows: usize) bool {
        const threads, const columns = .{ self.workers.len, self.columns };
        if (threads == 1 or node.rows() * 2 * threads <= batch_rows) return false;
        return columns.tiles.len > 1 or node.rows() * columns.width >= @max(8 * columns.bins, 1 << 15);
    }

    /// A node gets histograms for twice its share of the threads, so that one that ends early can help.
    fn planFilling(self: *Team, all: []Shared, tasks: *std.ArrayList(Task)) abi.Error!void {
        const scratch, const columns, const threads = .{ self.arena.allocator(), self.columns, self.workers.len };
        var total: usize = 1;
        for (all) |shared| total += shared.siblings.filled.rows() * columns.tiles.len;
        for (all) |*shared| {
            const rows = shared.siblings.filled.rows();
            // Each further histogram is cleared and added, which must not outweigh its rows.
            const worthwhile = @min(rows * columns.width / (2 * columns.bins), rows / least_chunk_rows);
            const count = @max(1, @min(2 * threads * rows / total + 1, threads, worthwhile));
            shared.parts = try self.pool.takeMany(scratch, count - 1);
            shared.dealers = try scratch.alloc(parallel.Dealer, columns.tiles.len);
            for (shared.dealers) |*dealer| dealer.* = .{ .count = rows, .hands = count, .least = least_chunk_rows };
        }
        for ([_]bool{ false, true }) |helping| for (all) |*shared| {
            const first = (shared.parts.len + 2) / 2;
            for (if (helping) first else 0..if (helping) shared.parts.len + 1 else first) |part| for (0..columns.tiles.len) |tile| {
                const histogram = if (part == 0) shared.siblings.filled.histogram else shared.parts[part - 1];
                try tasks.append(scratch, .{ .fill = .{ .shared = shared, .tile = tile, .histogram = histogram } });
            };
        };
    }

    fn perform(self: *Team, tasks: []const Task) abi.Error!void {
        parallel.each(self.workers.len, tasks.len, .{ self, tasks }, performOne);
        for (self.workers) |*worker| try worker.failure;
    }

    fn performOne(context: struct { *Team, []const Task }, index: usize, thread: usize) void {
        const self, const tasks = context;
        const worker = &self.workers[thread];
        switch (tasks[index]) {
            .divide => |task| if (worker.divide(task.node, task.spare)) |_| {} else |failure| {
                worker.failure = failure;
            },
            .grow_below => |node| worker.growBelow(node, worker.stack) catch |failure| {
                worker.failure = failure;
            },
            .fill => |task| {
                const tile = self.columns.tiles[task.tile];
                const rows = self.tree.rowsOf(task.shared.siblings.filled);
                Columns.clear(tile, task.histogram);
                var hand = task.shared.dealers[task.tile].hand();
                while (hand.next()) |range| self.columns.add(tile, rows[range.start..range.end], task.histogram, worker.joint);
            },
        }
    }

    const Searching = struct { team: *Team, all: []const Shared, size: usize, parts: usize, choices: chooser.Choices };

    fn search(self: *Team, all: []const Shared) abi.Error!void {
        if (all.len == 0) return;
        const threads = parallel.threadsFor(self.workers.len, 4 * all.len * self.columns.bins);
        var size = std.math.divCeil(usize, self.features.len * all.len, 2 * self.workers.len - 1) catch unreachable;
        // With few histograms to add up, a task should fill the lanes of the screen.
        if (all[0].parts.len < 4) size = std.mem.alignForward(usize, size, screen.lanes);
        const parts = (self.features.len + size - 1) / size;
        const choices: chooser.Choices = try .init(self.arena.allocator(), 2 * all.len * parts, 1, self.tree.words);
        const job: Searching = .{ .team = self, .all = all, .size = size, .parts = parts, .choices = choices };
        parallel.each(if (all[0].parts.len > 0) self.workers.len else threads, all.len * parts, &job, searchPart);
        for (all, 0..) |shared, index| {
            for (index * parts..(index + 1) * parts) |task| {
                self.tree.choiceOf(shared.siblings.filled).takeIfBetter(choices.at(2 * task));
                if (shared.siblings.other) |other| self.tree.choiceOf(other).takeIfBetter(choices.at(2 * task + 1));
            }
            try self.pool.release(shared.parts);
        }
    }

    fn searchPart(job: *const Searching, task: usize, thread: usize) void {
        const shared = job.all[task / job.parts];
        const rest = job.team.features[task % job.parts * job.size ..];
        const choices: [2]chooser.Choice = .{ job.choices.at(2 * task), job.choices.at(2 * task + 1) };
        job.team.workers[thread].search(shared.siblings, shared.parts, rest[0..@min(rest.len, job.size)], choices);
    }

    /// The tile of the first feature.
    fn firstTile(self: *const Team) usize {
        var index: usize = 0;
        while (self.columns.tiles[index].features.len == 0) index += 1;
        return index;
    }
};
