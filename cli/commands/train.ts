import type { Command } from "commander";
import { Booster } from "../../core/api/booster.ts";
import type { Dataset } from "../../core/api/dataset.ts";
import { checkOneInput, parseSize } from "../../core/api/internal.ts";
import { paramsOfRun } from "../../core/api/settings_for.ts";
import { type Run, summarise, type Summary } from "../../core/api/summary.ts";
import { train, type TrainOptions } from "../../core/api/train.ts";
import type { Communicator } from "../../core/base/communicator.ts";
import { localContext } from "../../core/base/context.ts";
import { UsageError } from "../../core/base/errors.ts";
import { show } from "../../core/base/text.ts";
import {
  addBoostFlags,
  type BoostFlags,
  boostOptions,
  checkStoppingFlags,
  modulesOf,
  withObjective,
  withThreads,
} from "../flags/boost.ts";
import { type Read, readerLike, readTrainingData, requireLabel, rolesOf } from "../flags/data.ts";
import { gatherParameters } from "../flags/parameters.ts";
import { collect, positiveInteger, share } from "../flags/values.ts";
import {
  addWorkerFlags,
  asWorker,
  checkWorkerFlags,
  shardReader,
  startWorkers,
  type WorkerFlags,
} from "../flags/workers.ts";
import { untilInterrupted } from "../interrupt.ts";
import { nextCommand } from "../output/next_command.ts";
import { checkOut, warn, writeResult } from "../output/output.ts";
import { withProgress } from "../output/progress.ts";
import { checkReportPath, reportRun } from "../output/report.ts";
import { formatSummary } from "../output/train_summary.ts";

interface TrainFlags extends BoostFlags, WorkerFlags {
  out: string;
  report?: string;
  valid?: string;
  eval?: string[];
  validShare?: number;
  continueFrom?: string;
  checkpoint?: string;
  checkpointEvery?: number;
  resume?: boolean;
}

const EXAMPLES = `Without --set objective=NAME, the objective is chosen from the label.
Ctrl-C saves the rounds done so far.

Examples:
  copse train flights.csv --label delay --out model.json
  copse train "parts/*.parquet" --label delay --out model.json --memory 2GiB
  copse train flights.csv --label delay --out model.json --workers 8 --engine slurm
  copse train clicks.libsvm --absent zero --out model.json
  copse train train.csv --label churn --out model.json --valid valid.csv \\
    --rounds 1000 --early-stopping 20 --set max_depth=8 --set eta=0.1`;

export function addTrain(program: Command): void {
  const command = program.command("train")
    .description("train a model on a table and save it")
    .requiredOption("--out <model>", "where to save the model, in XGBoost's format (required)")
    .option("--report <file>", "also write an HTML report, with learning curves")
    .option("--valid <file>", "held-out table to score after each round")
    .option("--eval <name=file>", "another table to score after each round (repeatable)", collect)
    .option("--valid-share <share>", "hold out this share of the rows instead", share)
    .option("--continue-from <model>", "add the rounds to a saved model")
    .option("--checkpoint <model>", "save the model so far here, from time to time")
    .option(
      "--checkpoint-every <n>",
      "rounds between checkpoints (default: 10, or more for a large file)",
      positiveInteger,
    )
    .option("--resume", "go on from the --checkpoint file, if it exists")
    .option("--memory <size>", "keep what exceeds this on disk, as in 512MB or 2GiB")
    .option("--cache-dir <folder>", "where that goes (default: the temporary folder)");
  addWorkerFlags(addBoostFlags(command, EXAMPLES)).action(runTrain);
}

function checkFlags(flags: TrainFlags): void {
  const [file, part] = [flags.valid !== undefined, flags.validShare !== undefined];
  const problems = {
    "Give --valid or --valid-share, not both.": file && part,
    "--early-stopping needs held-out rows to watch. Add --valid FILE or --valid-share 0.2.":
      flags.earlyStopping !== undefined && !file && !part && !flags.eval,
    "--stratified and --seed choose the rows of --valid-share. The model's seed is --set seed=N.":
      (flags.stratified || flags.seed !== undefined) && !part,
    "--checkpoint-every and --resume need --checkpoint FILE.":
      (flags.checkpointEvery !== undefined || flags.resume) &&
      flags.checkpoint === undefined,
  };
  const found = Object.entries(problems).find(([, applies]) => applies);
  if (found) throw new UsageError(found[0], { code: "conflicting_options" });
}

async function runTrain(paths: string[], flags: TrainFlags): Promise<void> {
  checkFlags(flags);
  checkStoppingFlags(flags);
  checkWorkerFlags(flags);
  if (flags.workers !== undefined && !flags.worker) {
    // Only local workers are sure to see the folders that this process does.
    await prepare(paths, flags, (flags.engine ?? "local") === "local");
    return await startWorkers(flags);
  }
  // A worker prints only once the job is over, since until then it may be restarted.
  const outcome = flags.worker
    ? await asWorker(flags, (world) => trainAndSave(paths, flags, world))
    : await trainAndSave(paths, flags);
  if (!outcome) return;
  const { run, summary } = outcome;
  await writeResult(
    flags.json
      ? `${JSON.stringify(summary)}\n`
      : formatSummary(summary, run, nextCommand(paths, flags)),
  );
  if (flags.report !== undefined) await reportRun(run, flags.report);
}

/** All that can be checked or loaded before the data is read. */
async function prepare(
  paths: string[],
  flags: TrainFlags,
  saves: boolean,
): Promise<{ given: Record<string, unknown>; options: TrainOptions }> {
  const { checkpoint: path, checkpointEvery: every, resume, continueFrom, cacheDir } = flags;
  const inputs = [...paths, ...evaluationFiles(flags).map(([, file]) => file), flags.params];
  checkOneInput(inputs);
  const memory = flags.memory === undefined ? undefined : parseSize(flags.memory);
  const given = await gatherParameters(flags.params, flags.set ?? []);
  inputs.push(...modulesOf(flags));
  if (saves) await checkOut(flags.out, inputs);
  if (saves && path !== undefined) await checkOut(path, inputs, "--checkpoint");
  if (saves && flags.report !== undefined) {
    await checkReportPath(flags.report, [flags.out, path, continueFrom], inputs);
  }
  const earlier = continueFrom === undefined
    ? undefined
    : await Booster.load(continueFrom, { onWarning: warn });
  if (earlier || given.objective) {
    paramsOfRun(given, earlier);
  }
  const checkpoint = path === undefined ? undefined : { path, every, resume };
  return {
    given,
    options: { ...await boostOptions(flags), memory, cacheDir, continueFrom: earlier, checkpoint },
  };
}

async function trainAndSave(
  paths: string[],
  flags: TrainFlags,
  communicator?: Communicator,
): Promise<{ run: Run; summary: Summary } | undefined> {
  const started = performance.now();
  // Workers with files of their own may have no folder in common, so each keeps the model.
  const saves = !communicator || communicator.rank === 0 || !!flags.ownPart;
  const { given, options } = await prepare(paths, flags, saves);
  const earlier = options.continueFrom;
  const asShard = (read: Read): Read =>
    communicator ? shardReader(read, communicator, !!flags.ownPart) : read;
  const reading = withThreads(flags, given);
  const all = await readTrainingData(paths, reading, asShard(readerLike(earlier)));
  const params = earlier ? given : withObjective(given, all, flags);
  const { data, evals } = await holdOut(all, reading, asShard(readerLike(all)));

  const { booster, history } = await untilInterrupted(async (stop) => {
    const result = await withProgress(flags.rounds, "round", (progress) =>
      train(data, params, {
        ...options,
        evals,
        communicator,
        onWarning: progress.warn,
        callbacks: [({ round, scores }) => progress.update(round + 1, scores), stop],
      }));
    if (saves) await result.booster.save(flags.out);
    return result;
  });

  const parameters = paramsOfRun(params, earlier);
  const run: Run = {
    model: flags.out,
    booster,
    parameters,
    context: localContext(
      flags.threads ?? (parameters.nthread > 0 ? parameters.nthread : undefined),
    ),
    data,
    evals,
    history,
    earlier: earlier?.rounds ?? 0,
    seconds: Math.round(performance.now() - started) / 1000,
    onWarning: warn,
  };
  const summary = await summarise(run, communicator);
  return saves ? { run, summary } : undefined;
}

/** By name. The set of --valid comes last, so that early stopping watches it. */
function evaluationFiles({ eval: named = [], valid }: TrainFlags): [name: string, path: string][] {
  const files = named.map((text): [string, string] => {
    const [name, path] = text.split(/=(.*)/s);
    if (name && path) return [name, path];
    throw new UsageError(
      `--eval expects name=file, as in test=test.csv. Found ${show(text)}.`,
      { code: "bad_option" },
    );
  });
  if (valid !== undefined) files.push(["valid", valid]);
  if (new Map(files).size < files.length) {
    throw new UsageError(
      "Two evaluation sets have the same name.",
      { code: "conflicting_options" },
    );
  }
  return files;
}

async function holdOut(
  all: Dataset,
  flags: TrainFlags,
  read: Read,
): Promise<{ data: Dataset; evals: Record<string, Dataset> }> {
  const { validShare, seed, stratified } = flags;
  const sets: [string, Dataset][] = [];
  for (const [name, path] of evaluationFiles(flags)) {
    sets.push([name, requireLabel(await read([path], rolesOf(flags)))]);
  }
  const parts = validShare === undefined ? undefined : all.split(validShare, { seed, stratified });
  if (parts) sets.push(["valid", parts.valid]);
  const data = parts?.train ?? all;
  // A checkpoint may lack the training curve, and a party's own labels are not for a metric to share.
  const curve = flags.report !== undefined && !flags.resume && !flags.ownPart;
  if (curve && sets.every(([name]) => name !== "train")) sets.unshift(["train", data]);
  return { data, evals: Object.fromEntries(sets) };
}
