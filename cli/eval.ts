import type { Command } from "commander";
import type { Absent } from "../core/data/contents.ts";
import { Booster } from "../core/model/booster.ts";
import { readForModel } from "../core/model/read_for_model.ts";
import { formatPairs, formatScore } from "./format.ts";
import { requireLabel } from "./labels.ts";
import { absentOption, collect, threadsOption } from "./options.ts";
import { warn, writeResult } from "./output.ts";

interface EvalFlags {
  label?: string[];
  absent?: Absent;
  weight?: string;
  metric?: string[];
  threads?: number;
  json?: boolean;
}

export function addEval(program: Command): void {
  program.command("eval")
    .description("score a model against the true labels of a table")
    .argument("<model>", "model file, from Copse or XGBoost")
    .argument("<data>", "CSV, TSV, Parquet or LIBSVM file with the model's features and the label")
    .option(
      "--label <column>",
      "column of true values (repeatable; required except for LIBSVM)",
      collect,
    )
    .option("--weight <column>", "column of row weights")
    .option(
      "--metric <name>",
      "metric, by its XGBoost name (repeatable; default: the objective's own)",
      collect,
    )
    .addOption(absentOption("as in training"))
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

async function runEval(model: string, path: string, flags: EvalFlags): Promise<void> {
  const { label, weight, absent, metric: metrics, threads } = flags;
  const booster = await Booster.load(model);
  const data = requireLabel(await readForModel(booster, path, { label, weight, absent }));
  const scores = await booster.evaluate(data, { metrics, threads, onWarning: warn });
  const pairs = Object.entries(scores).map(([name, score]) => [name, formatScore(score)] as const);
  await writeResult(flags.json ? `${JSON.stringify(scores)}\n` : formatPairs(pairs));
}
