import { setImmediate } from "node:timers/promises";
import { bind } from "../data/bind.ts";
import type { Contents } from "../data/contents.ts";
import type { Features } from "../data/features.ts";
import { locateShard } from "../data/shard.ts";
import { refuseMissing } from "../data/sparse.ts";
import { warnOfSuspects } from "../data/suspects.ts";
import { DataError } from "../errors.ts";
import { scattered } from "../memory.ts";
import { weightedMean } from "../metric/totals.ts";
import { baseMargins, type Model, targetFor } from "../model/model.ts";
import { customGradients } from "../objective/custom.ts";
import type { Loss } from "../objective/objective.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import type { BinCache } from "../tree/methods.ts";
import { chooseDropped, reweigh } from "./dropout.ts";
import { continuedModel, firstModel, withBaseScore, withGivenBaseScore } from "./first_model.ts";
import { Forester } from "./forester.ts";
import type { Plan } from "./plan.ts";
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
    readonly contents: Contents,
    readonly plan: Plan,
    features: Features,
    private readonly gradients: Loss["gradients"],
    private readonly forester: Forester,
  ) {
    this.margins = new RunningMargins(
      features,
      () => baseMargins(model, contents),
      plan.context.threads,
    );
    this.#pairs = scattered(new Float32Array(2 * contents.rows * model.outputs));
  }

  static async start(contents: Contents, plan: Plan, origin: Origin = {}): Promise<Trainer> {
    const { parameters, context, onWarning, baseScore, customObjective } = plan;
    plan.signal?.throwIfAborted();
    const shard = await locateShard(context.world, contents.rows);
    if (shard.totalRows === 0) throw new DataError(`${contents.source} has no rows to train on.`);
    if (contents.features.length === 0) throw new DataError(`${contents.source} has no features.`);
    if (contents.weights && await weightedMean(context, contents.weights) === 0) {
      throw new DataError(`${contents.source}: every weight is 0.`);
    }
    let model = origin.continued
      ? continuedModel(origin.continued, parameters)
      : origin.blank ?? firstModel(contents, parameters);
    const target = targetFor(model, contents, parameters);
    const problem = { target, outputs: model.outputs, parameters, shard, context };
    const loss = objectiveNamed(model.objective).loss(problem);
    if (!origin.continued) {
      model = baseScore
        ? withGivenBaseScore(model, baseScore)
        : withBaseScore(model, await loss.intercept());
    }
    const features = bind(contents, model.schema, { onWarning });
    if (features.sparse && features.absent === 0) refuseMissing(features.matrix, contents.locate);
    if (features.sparse && context.spill) {
      onWarning("The memory budget does not cover the entries of sparse data, at 8 bytes each.");
    }
    warnOfSuspects(contents, model.schema, onWarning);
    const gradients = customObjective ? customGradients(customObjective, problem) : loss.gradients;
    const forester = await Forester.start({
      ...problem,
      features,
      schema: model.schema,
      weights: target.weights,
      targets: parameters.multi_strategy === "multi_output_tree" ? model.outputs : 1,
      bins: origin.bins,
      constantHessian: !customObjective && !!loss.constantHessian,
    }, model.outputs);
    return new Trainer(model, contents, plan, features, gradients, forester);
  }

  /** Lets the event loop run, and then adds a round to the model. */
  async boost(): Promise<void> {
    await setImmediate();
    const { parameters, signal } = this.plan;
    signal?.throwIfAborted();
    const { rounds } = this.model;
    const eta = this.plan.eta(rounds.length);
    const members = rounds.flat();
    const dropped = chooseDropped(members, parameters, rounds.length);
    const margins = this.margins.under(members.filter((member) => !dropped.has(member)));
    await this.gradients(margins, this.#pairs, rounds.length);
    const added = await this.forester.grow(rounds.length, eta, this.#pairs, margins);
    this.margins.include(added);
    this.model = { ...this.model, rounds: reweigh(rounds, dropped, added, parameters, eta) };
  }
}
