import { configDefaults, defineConfig } from "vitest/config";
import { SkipReporter } from "./tests/support/skip_reporter.ts";

export default defineConfig({
  cacheDir: ".cache/vite",
  test: {
    reporters: ["default", new SkipReporter()],
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["tests/**/*.test.ts"],
          exclude: [...configDefaults.exclude, "tests/{clusters,install,interop,pages}/**"],
          // Most files keep one core busy, and the default of one fewer halves a two-core machine.
          maxWorkers: "100%",
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: {
          name: "clusters",
          include: ["tests/clusters/**/*.test.ts"],
          // Each test starts more processes than a small machine has cores.
          fileParallelism: false,
          testTimeout: 180_000,
        },
      },
      {
        extends: true,
        test: {
          name: "install",
          include: ["tests/install/**/*.test.ts"],
          maxWorkers: "100%",
          // A test may wait for npm, for Zig, or for an emulated processor.
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
      {
        extends: true,
        test: {
          name: "pages",
          include: ["tests/pages/**/*.test.ts"],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: {
          name: "interop",
          include: ["tests/interop/**/*.test.ts"],
          // A file keeps both Copse and XGBoost busy, so two at once mostly add to the memory.
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
