//! Tests of what TypeScript cannot reach. The kernels are tested against their twins in tests/.

test {
    _ = @import("pool.zig");
    _ = @import("math.zig");
    _ = @import("special.zig");
    _ = @import("explain/quadrature.zig");
    _ = @import("key.zig");
    _ = @import("fixed.zig");
    _ = @import("sketch/quicksort.zig");
    _ = @import("sort.zig");
}
