/** Scores of a model on labelled data. */
import type { Parameters } from "../boost/parameters.ts";
import type { Context } from "../context.ts";
import type { Contents } from "../data/contents.ts";
import { DataError } from "../errors.ts";
import type { Metric, Scorer } from "../metric/metric.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { linkOf, type Model, targetFor } from "./model.ts";

/** The value of each metric, by name. */
export type Scores = Record<string, number>;

/** One labelled dataset, ready to score margins against. */
export class Evaluation {
  readonly #scorers: (readonly [string, Scorer])[];

  constructor(
    private readonly model: Model,
    contents: Contents,
    metrics: ReadonlyMap<string, Metric>,
    parameters: Parameters,
    private readonly context: Context,
  ) {
    const target = targetFor(model, contents, parameters);
    if (contents.rows === 0 && context.world.worldSize === 1) {
      throw new DataError(`${contents.source} has no rows to evaluate.`);
    }
    const { task } = objectiveNamed(model.objective);
    const subject = { task, target, outputs: model.outputs, parameters, context };
    this.#scorers = [...metrics].map((
      [name, metric],
    ) => [name, metric.prepare({ ...subject, name })]);
  }

  async scores(margins: Float32Array): Promise<Scores> {
    const { model, context } = this;
    const predictions = linkOf(model).scores(margins, model.outputs, context.threads);
    const scores: [string, number][] = [];
    for (const [name, score] of this.#scorers) {
      scores.push([name, await score(predictions, margins)]);
    }
    return Object.fromEntries(scores);
  }
}
