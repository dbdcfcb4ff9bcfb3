import type { Command } from "commander";
import { checkOneInput } from "../../core/api/internal.ts";
import { type TuneResult, tuneUntil } from "../../core/api/tune.ts";
import { count, formatScore } from "../../core/base/text.ts";
import {
  addBoostFlags,
  type BoostFlags,
  boostOptions,
  modulesOf,
  withObjective,
  withThreads,
} from "../flags/boost.ts";
import { readerLike, readTrainingData, requireLabel, rolesOf } from "../flags/data.ts";
import { gatherParameters, readJsonObject } from "../flags/parameters.ts";
import { positiveInteger } from "../flags/values.ts";
import { untilInterrupted } from "../interrupt.ts";
import { formatPairs } from "../output/format.ts";
import { checkOut, writeResult } from "../output/output.ts";
import { withProgress } from "../output/progress.ts";

interface TuneFlags extends BoostFlags {
  out?: string;
  trials: number;
  space?: string;
  folds?: number;
  valid?: string;
}

const SPACE = '{"eta": {"min": 0.01, "max": 0.3, "log": true}, "max_depth": [4, 6, 8]}';

const EXAMPLES = `Parameters from --set and --params stay fixed. A --space file looks like this:
  ${SPACE}

Example:
  copse tune churn.csv --label churn --trials 40 --out best.json
  copse train churn.csv --label churn --params best.json --out model.json`;

export function addTune(program: Command): void {
  const command = program.command("tune")
    .description("search for good parameters")
    .option("--out <file>", "write the best parameters, for --params")
    .option("--trials <n>", "sets of parameters to try", positiveInteger, 30)
    .option("--space <file>", "JSON object with a range or a list for each parameter to search")
    .option("--folds <n>", "folds that score each trial (default: 3)", positiveInteger)
    .option("--valid <file>", "held-out table, in place of folds");
  addBoostFlags(command, EXAMPLES).action(runTune);
}

async function runTune(paths: string[], flags: TuneFlags): Promise<void> {
  const { out, trials, folds, seed, stratified } = flags;
  checkOneInput([...paths, flags.valid, flags.params, flags.space]);
  const given = await gatherParameters(flags.params, flags.set ?? []);
  const space = flags.space === undefined ? undefined : await readJsonObject(flags.space, SPACE);
  const options = { ...await boostOptions(flags), space, trials, folds, seed, stratified };
  if (out !== undefined) {
    await checkOut(out, [...paths, flags.valid, flags.space, ...modulesOf(flags)]);
  }
  const reading = withThreads(flags, given);
  const data = await readTrainingData(paths, reading);
  const valid = flags.valid === undefined
    ? undefined
    : requireLabel(await readerLike(data)([flags.valid], rolesOf(reading)));
  const params = withObjective(given, data, flags);

  let done = 0;
  const result = await untilInterrupted((stop) =>
    withProgress(trials, "trial", (progress) =>
      tuneUntil(() => stop() === "stop", data, params, {
        ...options,
        valid,
        onWarning: progress.warn,
        callbacks: [({ score }) => progress.update(++done, { last: { score } })],
      }))
  );
  if (out !== undefined) await writeResult(`${JSON.stringify(result.best.params, null, 2)}\n`, out);
  await writeResult(flags.json ? `${JSON.stringify(result)}\n` : describe(result, out));
}

function describe({ best, metric, trials }: TuneResult, out: string | undefined): string {
  const pruned = trials.filter((trial) => trial.pruned).length;
  const pairs = Object.entries(best.params)
    .map(([name, value]) =>
      [name, typeof value === "string" ? value : JSON.stringify(value)] as const
    );
  return [
    `Best of ${count(trials.length, "trial")} (${pruned} ended early): `,
    `${metric} ${formatScore(best.score)} after ${count(best.rounds, "round")}\n`,
    pairs.length > 0 ? formatPairs(pairs, "  ") : "",
    out === undefined ? "" : `Train with: --params ${out} --rounds ${best.rounds}\n`,
  ].join("");
}
