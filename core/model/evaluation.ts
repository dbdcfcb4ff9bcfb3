/** Scores of a model on labelled data. */
import type { Context } from "../context.ts";
import type { Contents } from "../data/contents.ts";
import { DataError, show, UsageError } from "../errors.ts";
import type { Metric } from "../metric/metric.ts";
import { metricNamed } from "../metric/metrics.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { type Target, targetOf } from "../objective/target.ts";
import type { Model } from "./model.ts";

/** The value of each metric, by name. */
export type Scores = Record<string, number>;

export function metricsFor(model: Model, names: readonly string[]): Map<string, Metric> {
  return new Map(names.map((name) => {
    const metric = metricNamed(name);
    if (!!metric.multiclass !== model.classes.count > 0) {
      const advice = metric.multiclass ? "It is for multi: objectives." : "Use mlogloss or merror.";
      throw new UsageError(`Metric ${show(name)} does not suit ${model.objective}. ${advice}`);
    }
    return [name, metric];
  }));
}

/** One labelled dataset, ready to score margins against. */
export class Evaluation {
  readonly #target: Target;

  constructor(
    private readonly model: Model,
    contents: Contents,
    private readonly metrics: ReadonlyMap<string, Metric>,
    private readonly context: Context,
  ) {
    this.#target = targetOf(contents, model.objective, model.classes);
    const targets = model.classes.count > 0 ? 1 : model.outputs;
    if (this.#target.targets !== targets) {
      throw new DataError(
        `${contents.source} has ${this.#target.targets} labels a row, but the model has ${targets}.`,
      );
    }
    if (contents.rows === 0 && context.world.worldSize === 1) {
      throw new DataError(`${contents.source} has no rows to evaluate.`);
    }
  }

  async scores(margins: Float32Array): Promise<Scores> {
    const { model, context } = this;
    const { link } = objectiveNamed(model.objective);
    const predictions = link.scores(margins, model.outputs, context.threads);
    const scores: [string, number][] = [];
    for (const [name, metric] of this.metrics) {
      scores.push([name, await metric.score(predictions, this.#target, context)]);
    }
    return Object.fromEntries(scores);
  }
}
