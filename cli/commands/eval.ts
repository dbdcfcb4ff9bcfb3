import type { Command } from "commander";
import { Booster } from "../../core/api/booster.ts";
import { formatScore } from "../../core/base/text.ts";
import { customMetricOption, loadMetrics } from "../flags/custom.ts";
import {
  addRoleFlags,
  DATA_HELP,
  readerLike,
  requireLabel,
  type RoleFlags,
  rolesOf,
} from "../flags/data.ts";
import { addModelFlags, dumpOptionsOf, type ModelFlags } from "../flags/model.ts";
import { metricOption, threadsOption } from "../flags/values.ts";
import { formatPairs } from "../output/format.ts";
import { warn, writeResult } from "../output/output.ts";

interface EvalFlags extends RoleFlags, ModelFlags {
  metric?: string[];
  customMetric?: string[];
  threads?: number;
  json?: boolean;
}

export function addEval(program: Command): void {
  const command = addModelFlags(program.command("eval"))
    .description("score a model against the true labels of a table")
    .argument("<data...>", DATA_HELP);
  addRoleFlags(command, "as in training")
    .addOption(metricOption())
    .addOption(customMetricOption())
    .addOption(threadsOption())
    .option("--json", "print the scores as one JSON object")
    .addHelpText(
      "after",
      `
Example:
  copse eval model.json test.csv --label churn --metric logloss --metric error`,
    )
    .action(runEval);
}

async function runEval(model: string, paths: string[], flags: EvalFlags): Promise<void> {
  const { metric: metrics, threads } = flags;
  const customMetrics = await loadMetrics(flags.customMetric);
  const booster = await Booster.load(model, dumpOptionsOf(flags));
  const data = requireLabel(await readerLike(booster)(paths, rolesOf(flags)));
  const scores = await booster.evaluate(data, { metrics, customMetrics, threads, onWarning: warn });
  const pairs = Object.entries(scores).map(([name, score]) => [name, formatScore(score)] as const);
  await writeResult(flags.json ? `${JSON.stringify(scores)}\n` : formatPairs(pairs));
}
