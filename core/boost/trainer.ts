import type { Context } from "../context.ts";
import { bind } from "../data/bind.ts";
import type { Contents } from "../data/contents.ts";
import type { Features } from "../data/features.ts";
import { refuseMissing } from "../data/sparse.ts";
import { locateShard } from "../data/shard.ts";
import { DataError, type WarningHandler } from "../errors.ts";
import { scattered } from "../memory.ts";
import { weightedMean } from "../metric/totals.ts";
import { baseMargins, type Model } from "../model/model.ts";
import type { Loss, Problem } from "../objective/objective.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { targetOf } from "../objective/target.ts";
import { chooseDropped, reweigh } from "./dropout.ts";
import { firstModel, withBaseScore } from "./first_model.ts";
import { Forester } from "./forester.ts";
import type { Parameters } from "./parameters.ts";
import { RunningMargins } from "./running_margins.ts";

/** Boosts a model on one dataset, a round at a time. */
export class Trainer {
  /** On the training rows. */
  readonly margins: RunningMargins;
  readonly #pairs: Float32Array;
  readonly #forester: Forester;

  private constructor(
    public model: Model,
    features: Features,
    private readonly problem: Problem,
    private readonly loss: Loss,
  ) {
    const { outputs, parameters, target: { rows, weights }, context } = problem;
    const targets = parameters.multi_strategy === "multi_output_tree" ? outputs : 1;
    this.margins = new RunningMargins(features, () => baseMargins(model, rows), context.threads);
    this.#pairs = scattered(new Float32Array(2 * rows * outputs));
    const ground = { ...problem, features, schema: model.schema, weights, targets };
    this.#forester = new Forester(ground, outputs);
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
    if (contents.weights && await weightedMean(context, contents.weights) === 0) {
      throw new DataError(`${contents.source}: every weight is 0.`);
    }
    const blank = firstModel(contents, parameters);
    const target = targetOf(contents, blank.objective, blank.classes);
    const problem = { target, outputs: blank.outputs, parameters, shard, context };
    const loss = objectiveNamed(blank.objective).loss(problem);
    const model = await withBaseScore(blank, parameters.base_score, loss);
    const features = bind(contents, model.schema, { onWarning });
    if (features.sparse && features.absent === 0) refuseMissing(features.matrix, contents.locate);
    return new Trainer(model, features, problem, loss);
  }

  /** Adds a round to the model. */
  async boost(): Promise<void> {
    const { rounds } = this.model;
    const { parameters } = this.problem;
    const { eta } = parameters;
    const members = rounds.flat();
    const dropped = chooseDropped(members, parameters, rounds.length);
    const margins = this.margins.under(members.filter((member) => !dropped.has(member)));
    await this.loss.gradients(margins, this.#pairs, rounds.length);
    const added = await this.#forester.grow(rounds.length, eta, this.#pairs, margins);
    this.margins.include(added);
    this.model = { ...this.model, rounds: reweigh(rounds, dropped, added, parameters, eta) };
  }
}
