/** The evaluation sets of one model of a training run. */
import { DataError, warn } from "../base/errors.ts";
import { bind } from "../data/bind.ts";
import { type DatasetData, gather } from "../data/dataset_data.ts";
import type { Features } from "../data/features.ts";
import { Evaluation, type Scores } from "../metric/evaluation.ts";
import type { WeightedTree } from "../model/model.ts";
import { baseMargins } from "../objective/of_model.ts";
import type { Learner } from "./learner.ts";
import type { Plan } from "./plan.ts";
import { RunningMargins } from "./running_margins.ts";
import { rolesOf } from "./training_set.ts";

/** By evaluation set and metric, one number for each round. */
export type History = Record<string, Record<string, number[]>>;

/** Rows to score after each round. */
export interface EvalSet {
  readonly name: string;
  readonly data: DatasetData;
  readonly features: Features;
  /** Where only some rows of `data` are scored. */
  readonly rows?: Uint32Array;
  readonly evaluation: Evaluation;
}

export function prepareEvalSet(
  { set, first }: Learner,
  { metrics, parameters, context, onWarning }: Plan,
  { name, data, rows }: Pick<EvalSet, "name" | "data" | "rows">,
): EvalSet {
  const evaluation = new Evaluation(first, rolesOf(data, rows), metrics, parameters, context);
  if (data === set.data) return { name, data, rows, evaluation, features: set.bins().features };
  if (set.data.baseMargins && !data.baseMargins) {
    warn(
      onWarning,
      `The training data has base margins, but the evaluation set "${name}" has none.`,
      { code: "missing_base_margins" },
    );
  }
  return { name, data, rows, evaluation, features: bind(data, first.schema, { onWarning }) };
}

export class EvalSets {
  readonly history: History;
  readonly #sets: Map<string, EvalSet & { readonly margins: RunningMargins }>;

  /**
   * Rows of the training set have their margins in `ofTraining` already. `past` has the scores of
   * the rounds that another process has run.
   */
  constructor(
    private readonly learner: Learner,
    private readonly plan: Plan,
    sets: readonly EvalSet[],
    ofTraining: RunningMargins,
    past?: History,
  ) {
    this.#sets = new Map(sets.map((set) => {
      const base = (): Float32Array => baseMargins(learner.first, set.data);
      const margins = set.data === learner.set.data
        ? ofTraining
        : new RunningMargins(set.features, base, plan.context.threads);
      return [set.name, { ...set, margins }];
    }));
    const metrics = [...plan.metrics.keys()];
    this.history = Object.fromEntries(sets.map(({ name }) => [
      name,
      Object.fromEntries(metrics.map((metric) => [metric, past ? pastOf(past, name, metric) : []])),
    ]));
  }

  /** The row-major margins of one set, which are valid until the next call or round. */
  margins(name: string, trees: readonly WeightedTree[]): Float32Array {
    const { margins, rows } = this.#sets.get(name)!;
    const all = margins.under(trees);
    return rows ? gather(all, this.learner.first.outputs, rows) : all;
  }

  /** Scores every set after a new round. */
  async record(trees: readonly WeightedTree[]): Promise<Record<string, Scores>> {
    const all: [string, Scores][] = [];
    for (const { name, evaluation } of this.#sets.values()) {
      const scores = await evaluation.scores(this.margins(name, trees));
      for (const [metric, value] of Object.entries(scores)) {
        const past = this.history[name][metric];
        if (Number.isNaN(value) && !Number.isNaN(past.at(-1))) {
          warn(
            this.plan.onWarning,
            `The ${metric} of "${name}" is NaN, and does not count. Do its rows lack a class?`,
            { code: "no_score" },
          );
        }
        past.push(value);
      }
      all.push([name, scores]);
    }
    return Object.fromEntries(all);
  }
}

function pastOf(past: History, set: string, metric: string): number[] {
  if (past[set]?.[metric]) return past[set][metric];
  throw new DataError(
    (option) =>
      `The checkpoint has no ${metric} of "${set}". Remove it, or give the same ${
        option("evals")
      }.`,
    { code: "bad_checkpoint" },
  );
}
