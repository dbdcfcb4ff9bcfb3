//! What the exact method keeps for each row.
const Pair = @import("../fixed.zig").Pair;

/// A column visits rows in no useful order. With both in one place, a row is one cache miss.
pub const Record = extern struct { node: u32, pair: Pair };
