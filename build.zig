const std = @import("std");

/// One build of the kernels. Its symbols end in `name`, and the loader picks a build by CPU.
const Level = struct { name: []const u8, model: ?*const std.Target.Cpu.Model = null };

const x86_levels = [_]Level{
    .{ .name = "baseline" },
    .{ .name = "avx2", .model = &std.Target.x86.cpu.x86_64_v3 },
    .{ .name = "avx512", .model = &std.Target.x86.cpu.x86_64_v4 },
};

pub fn build(b: *std.Build) !void {
    const target = b.standardTargetOptions(.{ .default_target = .{ .cpu_model = .baseline } });
    const symbols = b.option(bool, "symbols", "Keep debug symbols, for a profiler") orelse false;
    const only = b.option([]const u8, "level", "Build the kernels for this CPU level alone, which is quicker");

    b.getInstallStep().dependOn(install(b, library(b, target, .ReleaseFast, "copse", symbols, only), "lib"));
    b.step("checked", "Build the library with bounds and overflow checks, for tests")
        .dependOn(install(b, library(b, target, .ReleaseSafe, "copse-checked", symbols, only), "lib"));

    const traced = library(b, target, .ReleaseFast, "copse-traced", symbols, only);
    traced.root_module.root_source_file = b.path("zig/traced_library.zig");
    b.step("traced", "Build the library with a pool that counts work and its longest path, for a benchmark")
        .dependOn(install(b, traced, "lib"));

    const release = b.step("release", "Build the library into a folder for each -Dplatform");
    for (b.option([]const []const u8, "platform", "A target of the release step") orelse &.{}) |triple| {
        const query = try std.Target.Query.parse(.{ .arch_os_abi = triple, .cpu_features = "baseline" });
        const artifact = library(b, b.resolveTargetQuery(query), .ReleaseFast, "copse", false, null);
        release.dependOn(install(b, artifact, triple));
    }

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
    only: ?[]const u8,
) *std.Build.Step.Compile {
    const root = module(b, "zig/library.zig", target, mode, symbols);
    for (if (target.result.cpu.arch == .x86_64) &x86_levels else x86_levels[0..1]) |level| {
        if (!std.mem.eql(u8, only orelse level.name, level.name)) continue;
        var query = target.query;
        // The kernels need only what every C library has, so one compilation serves all of Linux.
        if (target.result.os.tag == .linux) query = .{
            .cpu_arch = target.result.cpu.arch,
            .cpu_model = query.cpu_model,
            .os_tag = .linux,
            .abi = .musl,
        };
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
    return b.addLibrary(.{ .name = name, .linkage = .dynamic, .root_module = root });
}

fn install(b: *std.Build, artifact: *std.Build.Step.Compile, folder: []const u8) *std.Build.Step {
    return &b.addInstallArtifact(artifact, .{ .dest_dir = .{ .override = .{ .custom = folder } } }).step;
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
