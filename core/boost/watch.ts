/** The evaluation sets of a training run. */
import type { Context } from "../context.ts";
import { bind } from "../data/bind.ts";
import type { Contents } from "../data/contents.ts";
import type { Features } from "../data/features.ts";
import type { WarningHandler } from "../errors.ts";
import type { Metric } from "../metric/metric.ts";
import { Evaluation, type Scores } from "../model/evaluation.ts";
import { baseMargins, type Member } from "../model/model.ts";
import { layOut, score } from "../model/scorer.ts";
import type { Trainer } from "./trainer.ts";

/** By evaluation set and metric, one number for each round. */
export type History = Record<string, Record<string, number[]>>;

interface WatchedSet {
  readonly name: string;
  readonly evaluation: Evaluation;
  readonly margins: Float32Array;
  /** Undefined for the training set, whose margins the trainer keeps. */
  readonly features?: Features;
}

export class Watch {
  readonly history: History;
  readonly #sets: WatchedSet[];

  constructor(
    sets: readonly (readonly [string, Contents])[],
    training: { contents: Contents; trainer: Trainer },
    metrics: ReadonlyMap<string, Metric>,
    private readonly context: Context,
    onWarning: WarningHandler,
  ) {
    const { model, margins } = training.trainer;
    this.#sets = sets.map(([name, contents]) => {
      const evaluation = new Evaluation(model, contents, metrics, context);
      if (contents === training.contents) return { name, evaluation, margins };
      const features = bind(contents, model.schema, { onWarning });
      return { name, evaluation, features, margins: baseMargins(model, contents.rows) };
    });
    this.history = Object.fromEntries(
      sets.map(([name]) => [name, Object.fromEntries([...metrics.keys()].map((key) => [key, []]))]),
    );
  }

  /** Takes in the trees of a new round, and scores every set. */
  async record(added: readonly Member[]): Promise<Record<string, Scores>> {
    const all: [string, Scores][] = [];
    for (const { name, evaluation, features, margins } of this.#sets) {
      if (features) score(layOut(added), features, "margin", margins, this.context.threads);
      const scores = await evaluation.scores(margins);
      for (const [metric, value] of Object.entries(scores)) this.history[name][metric].push(value);
      all.push([name, scores]);
    }
    return Object.fromEntries(all);
  }
}
