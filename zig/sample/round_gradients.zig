//! Rounds gradient pairs up or down to a grid, with chances that keep their expected values.
const abi = @import("../abi.zig");
const fixed = @import("../fixed.zig");
const parallel = @import("../parallel.zig");
const rounder = @import("../math.zig").rounder;
const Draw = @import("random.zig").Draw;

pub const Args = struct {
    draw: Draw,
    /// The number of the first row among those of all workers.
    first_row: u64,
    pairs: []const fixed.Pair,
    /// Under these, the results are whole numbers.
    scale: fixed.Scale,
    out: []fixed.Pair,
    threads: usize,
};

/// Rows at a time. One hash has the 16 bits of chance for each value of two rows.
const group = 2;
const Values = @Vector(2 * group, f64);

pub fn run(args: *const Args, _: abi.Scratch) abi.Error!void {
    try abi.require(args.out.len == args.pairs.len);
    parallel.ranges(parallel.threadsFor(args.threads, args.pairs.len), args.pairs.len, parallel.rows_per_task, args, roundRange);
}

fn roundRange(shared: *const Args, range: parallel.Range, _: usize) void {
    const args = shared.*;
    const stream = args.draw.stream();
    const scale: Values = .{ args.scale.gradient, args.scale.hessian, args.scale.gradient, args.scale.hessian };
    var row = range.start;
    while (row < range.end) {
        const place = (args.first_row + row) % group;
        const bits = stream.bits((args.first_row + row) / group);
        if (place == 0 and row + group <= range.end) {
            args.out[row..][0..group].* = round(args.pairs[row..][0..group].*, bits, scale);
            row += group;
        } else {
            args.out[row] = round(@splat(args.pairs[row]), bits, scale)[place];
            row += 1;
        }
    }
}

inline fn round(pairs: [group]fixed.Pair, bits: u64, scale: Values) [group]fixed.Pair {
    const Floats = @Vector(2 * group, f32);
    const draws: Values = @floatFromInt(@as(@Vector(2 * group, i32), @as(@Vector(2 * group, u16), @bitCast(bits))));
    // Strictly between -1/2 and 1/2, so that a whole number stays as it is.
    const noise = (draws - splat(0x1p15 - 0.5)) * splat(0x1p-16);
    const whole = @as(Values, @as(Floats, @bitCast(pairs))) * scale + noise + splat(rounder) - splat(rounder);
    return @bitCast(@as(Floats, @floatCast(whole * (splat(1) / scale))));
}

inline fn splat(value: f64) Values {
    return @splat(value);
}
