//! The tables of the sliced path. core/score/slices.ts derives them from a checked layout, and the
//! kernel trusts their indices.
const abi = @import("../abi.zig");
const sections = @import("sections.zig");

/// The thresholds of one input, as a search tree of keys: entry i of its `cuts` has the children 2i
/// and 2i + 1. Its masks start at `masks`: the rows that miss the value, and then for each threshold,
/// rising, the rows that reach it.
pub const Input = extern struct { count: u32, levels: u32, cuts: u32, masks: u32 };

/// The `Group.size` category codes of an input from `first` on.
pub const Group = extern struct {
    input: u32,
    first: u32,

    pub const size = 128;
};

/// The part of a category set that lies in one group, and the mask of that set.
pub const Piece = extern struct { mask: u32, group: u32, bits: [Group.size / 32]u32 };

/// A row waits at the leftmost leaf below its node. A split moves the rows in either mask from that
/// leaf to the leftmost one of its right child. Leaves count from the first of their tree.
pub const Split = extern struct { from: u16, to: u16, right: u32, missing: u32 };

/// How many of the next splits and pieces are a tree's own, and the leaf at which its rows start.
pub const Tree = extern struct { splits: u32, pieces: u32, sets: u32, start: u32 };

pub const Slices = struct {
    /// Mask 0 is empty. The sets of the current tree have those from 1 on, and the inputs the rest.
    masks: usize,
    inputs: []const Input,
    cuts: []const u32,
    groups: []const Group,
    trees: []const Tree,
    pieces: []const Piece,
    /// Each comes after its parent.
    splits: []const Split,

    pub fn of(words: []const u32) abi.Error!Slices {
        return sections.read(Slices, words);
    }
};
