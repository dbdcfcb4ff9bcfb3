/** The evaluation sets of a training run. */
import { DataError, warn } from "../base/errors.ts";
import { bind } from "../data/bind.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { Evaluation, type Scores } from "../metric/evaluation.ts";
import { baseMargins } from "../objective/of_model.ts";
import { RunningMargins } from "./running_margins.ts";
import type { Trainer } from "./trainer.ts";

/** By evaluation set and metric, one number for each round. */
export type History = Record<string, Record<string, number[]>>;

interface EvalSet {
  readonly name: string;
  readonly evaluation: Evaluation;
  readonly margins: RunningMargins;
}

export class EvalSets {
  readonly history: History;
  readonly #sets: EvalSet[];

  constructor(
    private readonly trainer: Trainer,
    sets: readonly (readonly [string, DatasetData])[],
  ) {
    const { model, plan: { metrics, parameters, context, onWarning } } = trainer;
    this.#sets = sets.map(([name, data]) => {
      const evaluation = new Evaluation(model, data, metrics, parameters, context);
      if (data === trainer.data) return { name, evaluation, margins: trainer.margins };
      if (trainer.data.baseMargins && !data.baseMargins) {
        warn(
          onWarning,
          `The training data has base margins, but the evaluation set "${name}" has none.`,
          { code: "missing_base_margins" },
        );
      }
      const features = bind(data, model.schema, { onWarning });
      const base = (): Float32Array => baseMargins(model, data);
      return { name, evaluation, margins: new RunningMargins(features, base, context.threads) };
    });
    this.history = Object.fromEntries(
      sets.map(([name]) => [name, Object.fromEntries([...metrics.keys()].map((key) => [key, []]))]),
    );
  }

  /** Takes over the scores of the rounds that another process has run. */
  restore({ history, done }: { history: History; done: number }): void {
    if (done === 0) return;
    for (const [set, metrics] of Object.entries(this.history)) {
      for (const metric of Object.keys(metrics)) {
        if (!history[set]?.[metric]) {
          throw new DataError(
            `The checkpoint has no ${metric} of "${set}". Remove it, or give the same evals.`,
          );
        }
        metrics[metric] = history[set][metric];
      }
    }
  }

  /** Scores every set after a new round. */
  async record(): Promise<Record<string, Scores>> {
    const all: [string, Scores][] = [];
    for (const { name, evaluation, margins } of this.#sets) {
      const scores = await evaluation.scores(margins.under(this.trainer.model.rounds.flat()));
      for (const [metric, value] of Object.entries(scores)) {
        const past = this.history[name][metric];
        if (Number.isNaN(value) && !Number.isNaN(past.at(-1))) {
          warn(
            this.trainer.plan.onWarning,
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
