import type { Context } from "../context.ts";
import { bind } from "../data/bind.ts";
import type { Contents } from "../data/contents.ts";
import { binFeatures } from "../data/pages.ts";
import { locateShard } from "../data/shard.ts";
import { DataError, type WarningHandler } from "../errors.ts";
import { weightedMean } from "../metric/totals.ts";
import { baseMargins, type Member, type Model } from "../model/model.ts";
import type { Loss, Problem } from "../objective/objective.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { targetOf } from "../objective/target.ts";
import { Sketch } from "../sketch/sketch.ts";
import { measureGradients } from "../tree/gradients.ts";
import { growTree } from "../tree/grow.ts";
import { HistMethod } from "../tree/hist/hist_method.ts";
import type { TreeMethod } from "../tree/method.ts";
import { firstModel, withBaseScore } from "./first_model.ts";
import type { Parameters } from "./parameters.ts";

/** Boosts a model on one dataset, a round at a time. */
export class Trainer {
  /** The model's row-major margins on the training rows. */
  readonly margins: Float32Array;
  readonly #pairs: Float32Array;

  private constructor(
    public model: Model,
    private readonly problem: Problem,
    private readonly loss: Loss,
    private readonly method: TreeMethod,
  ) {
    this.margins = baseMargins(model, problem.target.rows);
    this.#pairs = new Float32Array(2 * this.margins.length);
  }

  static async start(
    contents: Contents,
    parameters: Parameters,
    context: Context,
    onWarning: WarningHandler,
  ): Promise<Trainer> {
    const shard = await locateShard(context.world, contents.rows);
    if (shard.totalRows === 0) throw new DataError(`${contents.source} has no rows to train on.`);
    if (contents.features.length === 0) throw new DataError(`${contents.source} has no features.`);
    const { weights } = contents;
    if (weights && await weightedMean(context, weights) === 0) {
      throw new DataError(`${contents.source}: every weight is 0.`);
    }
    const blank = firstModel(contents, parameters);
    const target = targetOf(contents, blank.objective, blank.classes);
    const problem = { target, outputs: blank.outputs, parameters, shard, context };
    const loss = objectiveNamed(blank.objective).loss(problem);
    const model = await withBaseScore(blank, parameters.base_score, loss);

    const features = bind(contents, model.schema, { onWarning });
    const sketch = new Sketch(features, model.schema, shard, context);
    const binned = binFeatures(features, await sketch.cuts(parameters.max_bin, weights), context);
    return new Trainer(model, problem, loss, new HistMethod(binned, 1, parameters, context));
  }

  /** Adds a round to the model, and returns it. */
  async boost(): Promise<Member[]> {
    const { margins, model: { rounds } } = this;
    const { outputs, parameters, shard, context } = this.problem;
    await this.loss.gradients(margins, this.#pairs, rounds.length);
    const members: Member[] = [];
    for (let output = 0; output < outputs; output++) {
      const pairs = this.#pairs.subarray(2 * output * shard.rows, 2 * (output + 1) * shard.rows);
      const gradients = await measureGradients([pairs], shard, context);
      const into = { margins, outputs, firstOutput: output };
      const tree = await growTree(this.method, gradients, parameters, into);
      members.push({ tree, output, weight: 1 });
    }
    this.model = { ...this.model, rounds: [...rounds, members] };
    return members;
  }
}
