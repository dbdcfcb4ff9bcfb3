/** Folds: lists of rows over one training set, whose features and bins they share. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkInteger } from "../base/options.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { dealRows, type SplitOptions } from "../data/split.ts";
import { type EvalSet, prepareEvalSet } from "./eval_sets.ts";
import { prepareLearner } from "./learner.ts";
import type { Plan } from "./plan.ts";
import { type Member, Run } from "./run.ts";
import { allRows, type TrainingSet } from "./training_set.ts";

export interface Fold {
  /** The rising rows to learn from. By default all. */
  readonly rows?: Uint32Array;
  /** The other rows, or another dataset. */
  readonly heldOut: Pick<EvalSet, "name" | "data" | "rows">;
}

/** Each of `count` parts is held out once. */
export function foldsOf(data: DatasetData, count: number, options: SplitOptions): Fold[] {
  if (checkInteger("folds", count, 2) > data.rows) {
    throw new DataError(`${data.source} has ${data.rows} rows, too few for ${count} folds.`, {
      code: "no_rows",
    });
  }
  const shares = new Array<number>(count).fill(1);
  const all = allRows(data.rows);
  return dealRows(data, shares, options).map((held, fold) => {
    const isHeld = new Uint8Array(data.rows);
    for (const row of held) isHeld[row] = 1;
    const rows = all.filter((row) => !isHeld[row]);
    return { rows, heldOut: { name: `fold ${fold + 1}`, data, rows: held } };
  });
}

/** A run with a model for each fold, which watches the rows that the fold holds out. */
export async function startFolds(
  set: TrainingSet,
  folds: readonly Fold[],
  plan: Plan,
): Promise<Run> {
  if (!plan.goal) {
    throw new UsageError("There is no metric to compare by. Set eval_metric.", {
      code: "missing_option",
    });
  }
  const members: Member[] = [];
  for (const { rows, heldOut } of folds) {
    const learner = await prepareLearner(set, plan, rows);
    const watched = prepareEvalSet(learner, plan, heldOut);
    members.push({ learner, evalSets: [watched], watched });
  }
  return new Run(plan, members);
}
