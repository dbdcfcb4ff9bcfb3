//! Random numbers as a hash of what they are for, so that no draw depends on any other.

pub const Draw = struct {
    seed: i64,
    purpose: enum { rows, tree_features, level_features, node_features, dropout, shuffle, search, pairs, rounding },
    round: u64,
    tree: u64,
    /// A depth or a node number, where the purpose has one.
    place: u64,

    pub fn stream(self: Draw) Stream {
        var state = mix(@bitCast(self.seed));
        for ([_]u64{ @intFromEnum(self.purpose), self.round, self.tree, self.place }) |part| state = mix(state +% part);
        return .{ .state = state };
    }
};

pub const Stream = struct {
    state: u64,

    /// Uniform, and strictly between 0 and 1.
    pub inline fn at(self: Stream, index: u64) f64 {
        const whole: i64 = @intCast(self.bits(index) >> 12);
        return (@as(f64, @floatFromInt(whole)) + 0.5) * 0x1p-52;
    }

    pub inline fn bits(self: Stream, index: u64) u64 {
        return mix(self.state +% index *% golden);
    }
};

const golden = 0x9e3779b97f4a7c15;

/// One step of SplitMix64.
inline fn mix(input: u64) u64 {
    var x = input +% golden;
    x = (x ^ (x >> 30)) *% 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) *% 0x94d049bb133111eb;
    return x ^ (x >> 31);
}
