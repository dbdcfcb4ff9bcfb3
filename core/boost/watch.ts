/** The evaluation sets of a training run. */
import type { Context } from "../context.ts";
import { bind } from "../data/bind.ts";
import type { Contents } from "../data/contents.ts";
import type { WarningHandler } from "../errors.ts";
import type { Metric } from "../metric/metric.ts";
import { Evaluation, type Scores } from "../model/evaluation.ts";
import { baseMargins, type Model } from "../model/model.ts";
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

  constructor(
    sets: readonly (readonly [string, Contents])[],
    training: { contents: Contents; trainer: Trainer },
    metrics: ReadonlyMap<string, Metric>,
    context: Context,
    onWarning: WarningHandler,
  ) {
    const { model, margins } = training.trainer;
    this.#sets = sets.map(([name, contents]) => {
      const evaluation = new Evaluation(model, contents, metrics, context);
      if (contents === training.contents) return { name, evaluation, margins };
      const features = bind(contents, model.schema, { onWarning });
      const base = (): Float32Array => baseMargins(model, contents.rows);
      return { name, evaluation, margins: new RunningMargins(features, base, context.threads) };
    });
    this.history = Object.fromEntries(
      sets.map(([name]) => [name, Object.fromEntries([...metrics.keys()].map((key) => [key, []]))]),
    );
  }

  /** Scores every set after a new round. */
  async record({ rounds }: Model): Promise<Record<string, Scores>> {
    const all: [string, Scores][] = [];
    for (const { name, evaluation, margins } of this.#sets) {
      const scores = await evaluation.scores(margins.under(rounds.flat()));
      for (const [metric, value] of Object.entries(scores)) this.history[name][metric].push(value);
      all.push([name, scores]);
    }
    return Object.fromEntries(all);
  }
}
