/** Models that grow side by side, each with its own held-out rows. */
import { type Contents, takeRows } from "../data/contents.ts";
import { dealRows, type SplitOptions } from "../data/split.ts";
import { DataError, UsageError } from "../errors.ts";
import type { Scores } from "../model/evaluation.ts";
import { checkInteger } from "../options.ts";
import type { BinCache } from "../tree/methods.ts";
import { firstModel } from "./first_model.ts";
import type { Plan } from "./plan.ts";
import { Trainer } from "./trainer.ts";
import { Watch } from "./watch.ts";

export interface Fold {
  readonly train: Contents;
  readonly valid: Contents;
  readonly bins: BinCache;
}

/** Each of `count` parts is held out once. */
export function foldsOf(contents: Contents, count: number, options: SplitOptions): Fold[] {
  if (checkInteger("folds", count, 2) > contents.rows) {
    throw new DataError(
      `${contents.source} has ${contents.rows} rows, too few for ${count} folds.`,
    );
  }
  const shares = new Array<number>(count).fill(1);
  const all = new Uint32Array(contents.rows).map((_, row) => row);
  return dealRows(contents, shares, options).map((held) => {
    const isHeld = new Uint8Array(contents.rows);
    for (const row of held) isHeld[row] = 1;
    const rest = all.filter((row) => !isHeld[row]);
    return { train: takeRows(contents, rest), valid: takeRows(contents, held), bins: new Map() };
  });
}

/** Returns a function that adds a round to every fold, and gives the held-out scores of each. */
export async function startFolds(
  whole: Contents,
  folds: readonly Fold[],
  plan: Plan,
): Promise<() => Promise<Scores[]>> {
  if (!plan.goal) throw new UsageError("There is no metric to compare by. Set eval_metric.");
  const blank = firstModel(whole, plan.parameters);
  const runs: [Trainer, Watch][] = [];
  for (const { train, valid, bins } of folds) {
    const name = folds.length > 1 ? `fold ${runs.length + 1}` : "valid";
    const trainer = await Trainer.start(train, plan, { blank, bins });
    runs.push([trainer, new Watch(trainer, [[name, valid]])]);
  }
  return async () => {
    const scores: Scores[] = [];
    for (const [trainer, watch] of runs) {
      await trainer.boost();
      scores.push(...Object.values(await watch.record()));
    }
    return scores;
  };
}

/** Leaves out NaN: a fold without one of the classes has no AUC, and the others still do. */
export function mean(values: readonly number[]): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}
