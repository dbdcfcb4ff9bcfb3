/** Models that grow side by side, each with its own held-out rows. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkInteger } from "../base/options.ts";
import { type DatasetData, takeRows } from "../data/dataset_data.ts";
import { dealRows, type SplitOptions } from "../data/split.ts";
import type { Scores } from "../metric/evaluation.ts";
import type { BinCache } from "../tree/methods.ts";
import { EvalSets } from "./eval_sets.ts";
import { firstModel } from "./first_model.ts";
import type { Plan } from "./plan.ts";
import { Trainer } from "./trainer.ts";

export interface Fold {
  readonly train: DatasetData;
  readonly valid: DatasetData;
  readonly bins: BinCache;
}

/** Each of `count` parts is held out once. */
export function foldsOf(data: DatasetData, count: number, options: SplitOptions): Fold[] {
  if (checkInteger("folds", count, 2) > data.rows) {
    throw new DataError(
      `${data.source} has ${data.rows} rows, too few for ${count} folds.`,
    );
  }
  const shares = new Array<number>(count).fill(1);
  const all = new Uint32Array(data.rows).map((_, row) => row);
  return dealRows(data, shares, options).map((held) => {
    const isHeld = new Uint8Array(data.rows);
    for (const row of held) isHeld[row] = 1;
    const rest = all.filter((row) => !isHeld[row]);
    return { train: takeRows(data, rest), valid: takeRows(data, held), bins: new Map() };
  });
}

/** Returns a function that adds a round to every fold, and gives the held-out scores of each. */
export async function startFolds(
  whole: DatasetData,
  folds: readonly Fold[],
  plan: Plan,
): Promise<() => Promise<Scores[]>> {
  if (!plan.goal) throw new UsageError("There is no metric to compare by. Set eval_metric.");
  const blank = firstModel(whole, plan.parameters);
  const runs: [Trainer, EvalSets][] = [];
  for (const { train, valid, bins } of folds) {
    const name = folds.length > 1 ? `fold ${runs.length + 1}` : "valid";
    const trainer = await Trainer.start(train, plan, { blank, bins });
    runs.push([trainer, new EvalSets(trainer, [[name, valid]])]);
  }
  return async () => {
    const scores: Scores[] = [];
    for (const [trainer, evalSets] of runs) {
      await trainer.boost();
      scores.push(...Object.values(await evalSets.record()));
    }
    return scores;
  };
}

/** Leaves out NaN: a fold without one of the classes has no AUC, and the others still do. */
export function mean(values: readonly number[]): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}
