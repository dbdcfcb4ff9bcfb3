import process from "node:process";
import type { Reporter, TestModule } from "vitest/node";

/** Ends a run with how many tests it skipped and why, so that a skip is not taken for a pass. */
export class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const reasons = modules.flatMap((module) =>
      [...module.children.allTests("skipped")].map((test) => {
        const result = test.result();
        const note = result.state === "skipped" ? result.note : undefined;
        return note ?? `left out by a filter, or by a condition in ${module.relativeModuleId}`;
      })
    );
    if (reasons.length === 0) return;
    const rule = "!".repeat(80);
    const lines = [...new Set(reasons)].map((reason) =>
      `${String(reasons.filter((it) => it === reason).length).padStart(6)}  ${reason}`
    );
    const head = `SKIPPED ${reasons.length} ${reasons.length === 1 ? "TEST" : "TESTS"}`;
    process.stdout.write([rule, head, ...lines, rule, ""].join("\n"));
  }
}
