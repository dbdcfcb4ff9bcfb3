import type { Command } from "commander";
import { resolveParameters } from "../core/boost/parameters.ts";
import { train } from "../core/boost/train.ts";
import type { Absent } from "../core/data/contents.ts";
import { Dataset } from "../core/data/dataset.ts";
import { readLike } from "../core/data/read_dataset.ts";
import { UsageError } from "../core/errors.ts";
import { chooseObjective } from "../core/objective/choose.ts";
import { count } from "./format.ts";
import { requireLabel } from "./labels.ts";
import { absentOption, collect, positiveInteger, threadsOption } from "./options.ts";
import { checkOut, note, writeResult } from "./output.ts";
import { gatherParameters } from "./parameters.ts";
import { startProgress } from "./progress.ts";
import { formatSummary, scoresAt, type Summary } from "./train_summary.ts";

interface TrainFlags {
  label?: string[];
  out: string;
  valid?: string;
  rounds: number;
  earlyStopping?: number;
  weight?: string;
  ignore?: string[];
  categorical?: string[];
  absent?: Absent;
  set?: string[];
  params?: string;
  threads?: number;
  json?: boolean;
}

export function addTrain(program: Command): void {
  program.command("train")
    .description("train a model on a table and save it")
    .argument("<data>", "CSV, TSV, Parquet or LIBSVM file")
    .option(
      "--label <column>",
      "column to predict (repeatable; required except for LIBSVM)",
      collect,
    )
    .requiredOption("--out <model>", "where to save the model, as XGBoost JSON (required)")
    .option("--valid <file>", "held-out table to score after each round")
    .option("--rounds <n>", "boosting rounds", positiveInteger, 100)
    .option(
      "--early-stopping <n>",
      "stop after n rounds without gain on --valid, and keep the best round",
      positiveInteger,
    )
    .option("--weight <column>", "column of row weights")
    .option("--ignore <column>", "leave a column out (repeatable)", collect)
    .option("--categorical <column>", "treat a column as categories (repeatable)", collect)
    .addOption(absentOption("missing"))
    .option("--set <key=value>", "model parameter, by its XGBoost name (repeatable)", collect)
    .option("--params <file>", "JSON object of model parameters; --set overrides it")
    .addOption(threadsOption())
    .option("--json", "print the summary as one JSON object")
    .addHelpText(
      "after",
      `
Without --set objective=NAME, the objective is chosen from the label.

Examples:
  copse train flights.csv --label delay --out model.json
  copse train clicks.libsvm --absent zero --out model.json
  copse train train.csv --label churn --out model.json --valid valid.csv \\
    --rounds 1000 --early-stopping 20 --set max_depth=8 --set eta=0.1`,
    )
    .action(runTrain);
}

async function runTrain(path: string, flags: TrainFlags): Promise<void> {
  const started = performance.now();
  if (flags.earlyStopping !== undefined && flags.valid === undefined) {
    throw new UsageError("--early-stopping needs held-out rows to watch. Add --valid FILE.");
  }
  const params = await gatherParameters(flags.params, flags.set ?? []);
  resolveParameters(params);
  await checkOut(flags.out, [path, flags.valid, flags.params]);

  const { label, weight, ignore, categorical, absent } = flags;
  const data = await Dataset.fromFile(path, { label, weight, ignore, categorical, absent });
  requireLabel(data);
  note(`${path}: ${count(data.rows, "row")}, ${count(data.features.length, "feature")}`);
  const evals: Record<string, Dataset> = flags.valid === undefined
    ? {}
    : { valid: requireLabel(await readLike(data, flags.valid, { label, weight })) };

  if (params.objective === undefined) {
    const { objective, reason } = chooseObjective(data);
    note(`Using objective ${objective}: ${reason}. Change it with --set objective=NAME.`);
    params.objective = objective;
  }

  const { booster, history } = await trainWithProgress(data, params, evals, flags);
  await booster.save(flags.out);

  const summary: Summary = {
    model: flags.out,
    objective: booster.objective,
    rows: data.rows,
    features: data.features.length,
    rounds: booster.rounds,
    scores: scoresAt(history, booster.rounds - 1),
    importance: booster.importance("total_gain"),
    seconds: Math.round(performance.now() - started) / 1000,
  };
  await writeResult(flags.json ? `${JSON.stringify(summary)}\n` : formatSummary(summary));
}

async function trainWithProgress(
  data: Dataset,
  params: Record<string, unknown>,
  evals: Record<string, Dataset>,
  { rounds, threads, earlyStopping }: TrainFlags,
) {
  const progress = await startProgress(rounds);
  try {
    return await train(data, params, {
      rounds,
      threads,
      evals,
      earlyStoppingRounds: earlyStopping,
      onWarning: progress.warn,
      callbacks: [({ round, scores }) => progress.update(round + 1, scores)],
    });
  } finally {
    progress.stop();
  }
}
