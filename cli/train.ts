import type { Command } from "commander";
import { inheritedParams } from "../core/boost/first_model.ts";
import { parseSize } from "../core/boost/memory_budget.ts";
import { resolveParameters } from "../core/boost/parameters.ts";
import { train, type TrainOptions } from "../core/boost/train.ts";
import type { Dataset } from "../core/data/dataset.ts";
import { readLike } from "../core/data/read_dataset.ts";
import { UsageError } from "../core/errors.ts";
import { Booster, modelOf } from "../core/model/booster.ts";
import { readForModel } from "../core/model/read_for_model.ts";
import {
  addBoostFlags,
  type BoostFlags,
  boostOptions,
  checkWatchFlags,
  modulesOf,
  withObjective,
} from "./boost_flags.ts";
import { checkOneInput, readTrainingData, requireLabel, rolesOf } from "./data_flags.ts";
import { untilInterrupted } from "./interrupt.ts";
import { positiveInteger, share } from "./options.ts";
import { checkOut, writeResult } from "./output.ts";
import { gatherParameters } from "./parameters.ts";
import { withProgress } from "./progress.ts";
import { formatSummary, scoresAt, type Summary } from "./train_summary.ts";

interface TrainFlags extends BoostFlags {
  out: string;
  valid?: string;
  validShare?: number;
  continueFrom?: string;
  checkpoint?: string;
  checkpointEvery?: number;
}

const EXAMPLES = `Without --set objective=NAME, the objective is chosen from the label.
Ctrl-C saves the rounds done so far.

Examples:
  copse train flights.csv --label delay --out model.json
  copse train "parts/*.parquet" --label delay --out model.json --memory 2GiB
  copse train clicks.libsvm --absent zero --out model.json
  copse train train.csv --label churn --out model.json --valid valid.csv \\
    --rounds 1000 --early-stopping 20 --set max_depth=8 --set eta=0.1`;

export function addTrain(program: Command): void {
  const command = program.command("train")
    .description("train a model on a table and save it")
    .requiredOption("--out <model>", "where to save the model, in XGBoost's format (required)")
    .option("--valid <file>", "held-out table to score after each round")
    .option("--valid-share <share>", "hold out this share of the rows instead", share)
    .option("--continue-from <model>", "add the rounds to a saved model")
    .option("--checkpoint <model>", "save the model so far here, from time to time")
    .option("--checkpoint-every <n>", "rounds between checkpoints (default: 10)", positiveInteger)
    .option("--memory <size>", "keep what exceeds this on disk, as in 512MB or 2GiB")
    .option("--cache-dir <folder>", "where that goes (default: the temporary folder)");
  addBoostFlags(command, EXAMPLES).action(runTrain);
}

function checkFlags(flags: TrainFlags): void {
  const [file, part] = [flags.valid !== undefined, flags.validShare !== undefined];
  const problems = {
    "Give --valid or --valid-share, not both.": file && part,
    "--early-stopping needs held-out rows to watch. Add --valid FILE or --valid-share 0.2.":
      flags.earlyStopping !== undefined && !file && !part,
    "--stratified and --seed choose the rows of --valid-share. The model's seed is --set seed=N.":
      (flags.stratified || flags.seed !== undefined) && !part,
    "--checkpoint-every needs --checkpoint FILE.": flags.checkpointEvery !== undefined &&
      flags.checkpoint === undefined,
  };
  const found = Object.entries(problems).find(([, applies]) => applies);
  if (found) throw new UsageError(found[0]);
}

async function runTrain(paths: string[], flags: TrainFlags): Promise<void> {
  const started = performance.now();
  checkFlags(flags);
  checkWatchFlags(flags);
  checkOneInput([...paths, flags.valid, flags.params]);
  const memory = flags.memory === undefined ? undefined : parseSize(flags.memory);
  const given = await gatherParameters(flags.params, flags.set ?? []);
  const inputs = [...paths, flags.valid, flags.params, ...modulesOf(flags)];
  await checkOut(flags.out, inputs);
  if (flags.checkpoint !== undefined) await checkOut(flags.checkpoint, inputs, "--checkpoint");
  const earlier = flags.continueFrom === undefined
    ? undefined
    : await Booster.load(flags.continueFrom);
  if (earlier || given.objective) {
    resolveParameters(given, earlier && inheritedParams(modelOf(earlier)));
  }
  const options: TrainOptions = {
    ...await boostOptions(flags),
    memory,
    cacheDir: flags.cacheDir,
    continueFrom: earlier,
    checkpoint: flags.checkpoint === undefined
      ? undefined
      : { path: flags.checkpoint, every: flags.checkpointEvery },
  };

  const all = await readTrainingData(paths, flags, earlier && readForModel.bind(null, earlier));
  const params = earlier ? given : withObjective(given, all, flags);
  const { train: data, ...evals } = await holdOut(all, flags);

  const { booster, history } = await untilInterrupted(async (stop) => {
    const result = await withProgress(flags.rounds, "round", (progress) =>
      train(data, params, {
        ...options,
        evals,
        onWarning: progress.warn,
        callbacks: [({ round, scores }) => progress.update(round + 1, scores), stop],
      }));
    await result.booster.save(flags.out);
    return result;
  });

  const summary: Summary = {
    model: flags.out,
    objective: booster.objective,
    rows: data.rows,
    features: data.features.length,
    rounds: booster.rounds,
    scores: scoresAt(history, booster.rounds - (earlier?.rounds ?? 0) - 1),
    importance: booster.importance("total_gain"),
    seconds: Math.round(performance.now() - started) / 1000,
  };
  await writeResult(flags.json ? `${JSON.stringify(summary)}\n` : formatSummary(summary));
}

async function holdOut(data: Dataset, flags: TrainFlags): Promise<Record<string, Dataset>> {
  const { valid, validShare, seed, stratified } = flags;
  if (validShare !== undefined) return data.split(validShare, { seed, stratified });
  if (valid === undefined) return { train: data };
  return { train: data, valid: requireLabel(await readLike(data, valid, rolesOf(flags))) };
}
