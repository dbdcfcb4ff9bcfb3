import type { Command } from "commander";
import { crossValidate } from "../../core/api/cross_validate.ts";
import { checkOneInput } from "../../core/api/internal.ts";
import { mapValues } from "../../core/base/records.ts";
import { count, formatScore } from "../../core/base/text.ts";
import {
  addBoostFlags,
  type BoostFlags,
  boostOptions,
  checkStoppingFlags,
  withObjective,
  withThreads,
} from "../flags/boost.ts";
import { readTrainingData } from "../flags/data.ts";
import { gatherParameters } from "../flags/parameters.ts";
import { positiveInteger } from "../flags/values.ts";
import { untilInterrupted } from "../interrupt.ts";
import { formatPairs } from "../output/format.ts";
import { writeResult } from "../output/output.ts";
import { withProgress } from "../output/progress.ts";

interface CvFlags extends BoostFlags {
  folds: number;
}

const EXAMPLES = `Examples:
  copse cv churn.csv --label churn --stratified --rounds 1000 --early-stopping 20
  copse cv visits.csv --label cost --group patient --set objective=reg:gamma`;

export function addCv(program: Command): void {
  const command = program.command("cv")
    .description("estimate held-out scores by cross-validation")
    .option("--folds <n>", "parts, of which each is held out once", positiveInteger, 5);
  addBoostFlags(command, EXAMPLES).action(runCv);
}

async function runCv(paths: string[], flags: CvFlags): Promise<void> {
  const { folds, seed, stratified } = flags;
  checkStoppingFlags(flags);
  checkOneInput([...paths, flags.params]);
  const given = await gatherParameters(flags.params, flags.set ?? []);
  const options = { ...await boostOptions(flags), folds, seed, stratified };
  const data = await readTrainingData(paths, withThreads(flags, given));
  const params = withObjective(given, data, flags);
  const { rounds, scores } = await untilInterrupted((stop) =>
    withProgress(flags.rounds, "round", (progress) =>
      crossValidate(data, params, {
        ...options,
        onWarning: progress.warn,
        callbacks: [
          (it) => progress.update(it.round + 1, { mean: mapValues(it.scores, ({ mean }) => mean) }),
          stop,
        ],
      }))
  );
  const pairs = Object.entries(scores)
    .map(([name, { mean, std }]) => [name, `${formatScore(mean)} ± ${formatScore(std)}`] as const);
  await writeResult(
    flags.json
      ? `${JSON.stringify({ folds, rounds, scores })}\n`
      : `Mean and deviation over ${folds} folds, after ${count(rounds, "round")}:\n${
        formatPairs(pairs)
      }`,
  );
}
