const std = @import("std");

/// One build of the kernels. Its symbols end in `name`, and the loader picks a build by CPU.
const Level = struct { name: []const u8, model: ?*const std.Target.Cpu.Model = null };

const x86_levels = [_]Level{
    .{ .name = "baseline" },
    .{ .name = "avx2", .model = &std.Target.x86.cpu.x86_64_v3 },
    .{ .name = "avx512", .model = &std.Target.x86.cpu.x86_64_v4 },
};

pub fn build(b: *std.Build) void {
    const target = b.standardTargetOptions(.{ .default_target = .{ .cpu_model = .baseline } });
    const symbols = b.option(bool, "symbols", "Keep debug symbols, for a profiler") orelse false;

    b.getInstallStep().dependOn(library(b, target, .ReleaseFast, "copse", symbols));
    b.step("checked", "Build the library with bounds and overflow checks, for tests")
        .dependOn(library(b, target, .ReleaseSafe, "copse-checked", symbols));

    const tests = b.addTest(.{ .root_module = module(b, "zig/tests.zig", target, .Debug, true) });
    tests.use_llvm = true;
    b.step("test", "Run the Zig tests").dependOn(&b.addRunArtifact(tests).step);
}

fn library(
    b: *std.Build,
    target: std.Build.ResolvedTarget,
    mode: std.builtin.OptimizeMode,
    name: []const u8,
    symbols: bool,
) *std.Build.Step {
    const root = module(b, "zig/library.zig", target, mode, symbols);
    for (if (target.result.cpu.arch == .x86_64) &x86_levels else x86_levels[0..1]) |level| {
        var query = target.query;
        if (level.model) |model| {
            query.cpu_model = .{ .explicit = model };
            query.cpu_features_sub.addFeature(@intFromEnum(std.Target.x86.Feature.prefer_256_bit));
        }
        const kernels = module(b, "zig/exports.zig", b.resolveTargetQuery(query), mode, symbols);
        const options = b.addOptions();
        options.addOption([]const u8, "level", level.name);
        kernels.addOptions("options", options);
        root.addObject(b.addObject(.{ .name = level.name, .root_module = kernels }));
    }
    const artifact = b.addLibrary(.{ .name = name, .linkage = .dynamic, .root_module = root });
    return &b.addInstallArtifact(artifact, .{ .dest_dir = .{ .override = .lib } }).step;
}

fn module(
    b: *std.Build,
    path: []const u8,
    target: std.Build.ResolvedTarget,
    mode: std.builtin.OptimizeMode,
    symbols: bool,
) *std.Build.Module {
    return b.createModule(.{
        .root_source_file = b.path(path),
        .target = target,
        .optimize = mode,
        .link_libc = true,
        .pic = true,
        .strip = !symbols,
    });
}
