import { host } from "../../ffi/host/host.ts";
import { adviseHugePages } from "../../ffi/memory.ts";
import { DataError, warn } from "../base/errors.ts";
import { weightedMean } from "../base/exact_sums.ts";
import { bind } from "../data/bind.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { warnOfFeatures } from "../data/feature_warnings.ts";
import type { Features } from "../data/features.ts";
import { locateShard } from "../data/shard.ts";
import { refuseMissing } from "../data/sparse.ts";
import type { Model } from "../model/model.ts";
import { customGradients } from "../objective/custom.ts";
import type { Loss } from "../objective/objective.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { baseMargins, targetFor } from "../objective/of_model.ts";
import type { BinCache } from "../tree/methods.ts";
import { chooseDropped, reweigh } from "./dropout.ts";
import { continuedModel, firstModel, withBaseScore, withGivenBaseScore } from "./first_model.ts";
import type { Plan } from "./plan.ts";
import { RoundGrower } from "./round_grower.ts";
import { RunningMargins } from "./running_margins.ts";

/** What a trainer takes over from elsewhere, rather than from its own rows. */
interface Origin {
  /** A model to add rounds to. */
  readonly continued?: Model;
  /** A model without a base score, for its classes and schema: a fold may lack some. */
  readonly blank?: Model;
  readonly bins?: BinCache;
}

/** Boosts a model on one dataset, a round at a time. */
export class Trainer {
  /** On the training rows. */
  readonly margins: RunningMargins;
  readonly #pairs: Float32Array;

  private constructor(
    public model: Model,
    readonly data: DatasetData,
    readonly plan: Plan,
    features: Features,
    private readonly gradients: Loss["gradients"],
    private readonly grower: RoundGrower,
  ) {
    this.margins = new RunningMargins(
      features,
      () => baseMargins(model, data),
      plan.context.threads,
    );
    this.#pairs = adviseHugePages(new Float32Array(2 * data.rows * model.outputs));
  }

  static async start(data: DatasetData, plan: Plan, origin: Origin = {}): Promise<Trainer> {
    const { parameters, context, onWarning, baseScore, customObjective } = plan;
    plan.signal?.throwIfAborted();
    const shard = await locateShard(context.world, data.rows);
    if (shard.totalRows === 0) throw new DataError(`${data.source} has no rows to train on.`);
    if (data.features.length === 0) throw new DataError(`${data.source} has no features.`);
    if (data.weights && await weightedMean(context, data.weights) === 0) {
      throw new DataError(`${data.source}: every weight is 0.`);
    }
    let model = origin.continued
      ? continuedModel(origin.continued, parameters)
      : origin.blank ?? firstModel(data, parameters);
    const target = targetFor(model, data, parameters);
    const problem = { target, outputs: model.outputs, parameters, shard, context };
    const loss = objectiveNamed(model.objective).loss(problem);
    if (!origin.continued) {
      model = baseScore
        ? withGivenBaseScore(model, baseScore)
        : withBaseScore(model, await loss.intercept());
    }
    const features = bind(data, model.schema, { onWarning });
    if (features.sparse && features.absent === 0) refuseMissing(features.matrix, data.locate);
    if (features.sparse && context.spill) {
      warn(
        onWarning,
        "The memory budget does not cover the entries of sparse data, at 8 bytes each.",
        { code: "over_budget" },
      );
    }
    warnOfFeatures(data, model.schema, onWarning);
    const gradients = customObjective ? customGradients(customObjective, problem) : loss.gradients;
    const grower = await RoundGrower.start({
      ...problem,
      features,
      schema: model.schema,
      weights: target.weights,
      targets: parameters.multi_strategy === "multi_output_tree" ? model.outputs : 1,
      bins: origin.bins,
      constantHessian: !customObjective && !!loss.constantHessian,
    }, model.outputs);
    return new Trainer(model, data, plan, features, gradients, grower);
  }

  /** Lets the event loop run, and then adds a round to the model. */
  async boost(): Promise<void> {
    await new Promise<void>(host.soon);
    const { parameters, signal } = this.plan;
    signal?.throwIfAborted();
    const { rounds } = this.model;
    const eta = this.plan.eta(rounds.length);
    const trees = rounds.flat();
    const dropped = chooseDropped(trees, parameters, rounds.length);
    const margins = this.margins.under(trees.filter((weighted) => !dropped.has(weighted)));
    await this.gradients(margins, this.#pairs, rounds.length);
    const added = await this.grower.grow(rounds.length, eta, this.#pairs, margins);
    this.margins.include(added);
    this.model = { ...this.model, rounds: reweigh(rounds, dropped, added, parameters, eta) };
  }
}
