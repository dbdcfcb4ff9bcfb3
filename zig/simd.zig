//! Vectors of doubles, and moving them to and from float32 arrays of any length and stride.

/// The same at every CPU level; narrower CPUs use several registers.
pub const lanes = 8;
pub const V = @Vector(lanes, f64);
pub const Mask = @Vector(lanes, bool);
const Floats = @Vector(lanes, f32);

pub inline fn splat(value: f64) V {
    return @splat(value);
}

pub inline fn select(mask: Mask, yes: V, no: V) V {
    return @select(f64, mask, yes, no);
}

// Unlike @max and @min, these are one instruction, agree on signed zeros on every CPU, and keep a
// NaN in `x`.
pub inline fn atLeast(x: V, bound: V) V {
    return select(x < bound, bound, x);
}

pub inline fn atMost(x: V, bound: V) V {
    return select(x > bound, bound, x);
}

/// In one fixed order, whatever the width of the registers.
pub inline fn sum(x: V) f64 {
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

/// Up to `lanes` consecutive rows.
pub const Rows = struct {
    first: usize,
    count: usize,

    pub inline fn at(first: usize, end: usize) Rows {
        return .{ .first = first, .count = @min(lanes, end - first) };
    }

    /// One column of a row-major matrix. Lanes past the last row repeat it.
    pub inline fn load(self: Rows, matrix: []const f32, columns: usize, column: usize) V {
        if (columns == 1 and self.count == lanes) return @as(Floats, matrix[self.first..][0..lanes].*);
        var values: Floats = undefined;
        inline for (0..lanes) |lane| {
            values[lane] = matrix[(self.first + @min(lane, self.count - 1)) * columns + column];
        }
        return values;
    }

    /// The rows' weights, where an empty array means 1.
    pub inline fn weights(self: Rows, all: []const f32) V {
        return if (all.len == 0) splat(1) else self.load(all, 1, 0);
    }

    pub inline fn store(self: Rows, matrix: []f32, columns: usize, column: usize, values: V) void {
        const floats: [lanes]f32 = @as(Floats, @floatCast(values));
        if (columns == 1 and self.count == lanes) {
            matrix[self.first..][0..lanes].* = floats;
        } else for (floats[0..self.count], self.first..) |value, row| {
            matrix[row * columns + column] = value;
        }
    }

    /// Interleaves gradients and hessians.
    pub inline fn storePairs(self: Rows, pairs: [][2]f32, g: V, h: V) void {
        const order = [_]i32{ 0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6, -7, 7, -8 };
        const mixed = @shuffle(f32, @as(Floats, @floatCast(g)), @as(Floats, @floatCast(h)), order);
        const values: [lanes][2]f32 = @bitCast(mixed);
        if (self.count == lanes) {
            pairs[self.first..][0..lanes].* = values;
        } else @memcpy(pairs[self.first..][0..self.count], values[0..self.count]);
    }
};
