/** Scores of a model on labelled data. */
import type { Context } from "../base/context.ts";
import { DataError } from "../base/errors.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import type { Model } from "../model/model.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { linkOf, targetFor } from "../objective/of_model.ts";
import type { ResolvedParams } from "../params/params.ts";
import type { Metric, Scorer } from "./metric.ts";

/** The value of each metric, by name. */
export type Scores = Record<string, number>;

/** One labelled dataset, ready to score margins against. */
export class Evaluation {
  readonly #scorers: (readonly [string, Scorer])[];

  constructor(
    private readonly model: Model,
    data: DatasetData,
    metrics: ReadonlyMap<string, Metric>,
    parameters: ResolvedParams,
    private readonly context: Context,
  ) {
    const target = targetFor(model, data, parameters);
    if (data.rows === 0 && context.world.worldSize === 1) {
      throw new DataError(`${data.source} has no rows to evaluate.`, { code: "no_rows" });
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
