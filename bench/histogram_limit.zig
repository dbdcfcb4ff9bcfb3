//! Prints the nanoseconds that this CPU needs to add 16 bytes to a random bin, when the bins and
//! all that is read stay in the first-level cache. A histogram cannot avoid that much.
const std = @import("std");

const Sum = @Vector(2, i64);
const features = 4;
const rows = 1024;
const passes = 20_000;

var bins: [features][256]Sum = @splat(@splat(@splat(0)));
var cells: [rows]u32 = undefined;

noinline fn addRows(term: Sum) void {
    for (&cells) |word| {
        inline for (&bins, 0..) |*own, i| own[word >> 8 * i & 0xff] +%= term;
    }
}

pub fn main(init: std.process.Init) !void {
    var random: std.Random.DefaultPrng = .init(0);
    random.fill(std.mem.asBytes(&cells));
    const started = std.Io.Clock.awake.now(init.io);
    for (0..passes) |pass| addRows(.{ @intCast(pass), 1 });
    const elapsed: f64 = @floatFromInt(started.untilNow(init.io, .awake).nanoseconds);
    std.mem.doNotOptimizeAway(&bins);

    var out = std.Io.File.stdout().writer(init.io, &.{});
    try out.interface.print("{d}\n", .{elapsed / (passes * rows * features)});
}
