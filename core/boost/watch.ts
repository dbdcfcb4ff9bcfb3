/** The evaluation sets of a training run. */
import { bind } from "../data/bind.ts";
import type { Contents } from "../data/contents.ts";
import { DataError } from "../errors.ts";
import { Evaluation, type Scores } from "../model/evaluation.ts";
import { baseMargins } from "../model/model.ts";
import { RunningMargins } from "./running_margins.ts";
import type { Trainer } from "./trainer.ts";

/** By evaluation set and metric, one number for each round. */
export type History = Record<string, Record<string, number[]>>;

interface WatchedSet {
  readonly name: string;
  readonly evaluation: Evaluation;
  readonly margins: RunningMargins;
}

export class Watch {
  readonly history: History;
  readonly #sets: WatchedSet[];

  constructor(private readonly trainer: Trainer, sets: readonly (readonly [string, Contents])[]) {
    const { model, plan: { metrics, parameters, context, onWarning } } = trainer;
    this.#sets = sets.map(([name, contents]) => {
      const evaluation = new Evaluation(model, contents, metrics, parameters, context);
      if (contents === trainer.contents) return { name, evaluation, margins: trainer.margins };
      if (trainer.contents.baseMargins && !contents.baseMargins) {
        onWarning(`The training data has base margins, but the evaluation set "${name}" has none.`);
      }
      const features = bind(contents, model.schema, { onWarning });
      const base = (): Float32Array => baseMargins(model, contents);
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
          this.trainer.plan.onWarning(
            `The ${metric} of "${name}" is NaN, and does not count. Do its rows lack a class?`,
          );
        }
        past.push(value);
      }
      all.push([name, scores]);
    }
    return Object.fromEntries(all);
  }
}
