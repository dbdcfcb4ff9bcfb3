import { host } from "../../ffi/host/host.ts";
import { adviseHugePages } from "../../ffi/memory.ts";
import type { Model, WeightedTree } from "../model/model.ts";
import { baseMargins } from "../objective/of_model.ts";
import { chooseDropped, reweigh } from "./dropout.ts";
import type { Learner } from "./learner.ts";
import type { Plan } from "./plan.ts";
import { RunningMargins } from "./running_margins.ts";
import { agreeOnRate } from "./workers/agree_on_plan.ts";

/** Boosts one model, a round at a time. Without dropout, a round costs the same however late it is. */
export class Trainer {
  /** Of every row of the training set, also those that the model does not learn from. */
  readonly margins: RunningMargins;
  readonly #pairs: Float32Array;
  /** Both lists only grow. Dropout, which changes earlier trees, starts new ones. */
  #rounds: (readonly WeightedTree[])[];
  #trees: WeightedTree[];
  #model: Model;
  #totalRate = 0;

  /** `start` is the learner's first model, or that with the rounds of a checkpoint. */
  constructor(
    private readonly learner: Learner,
    private readonly plan: Plan,
    private readonly start: Model,
  ) {
    const { set, problem: { shard, outputs } } = learner;
    const base = (): Float32Array => baseMargins(start, set.data);
    this.margins = new RunningMargins(set.bins().features, base, plan.context.threads);
    this.#pairs = adviseHugePages(new Float32Array(2 * shard.rows * outputs));
    this.#rounds = [...start.rounds];
    this.#trees = start.rounds.flat();
    this.#model = start;
  }

  /** The model so far, which later rounds leave as it is. */
  get model(): Model {
    return this.#model;
  }

  /** The model's trees, for `RunningMargins`. */
  get trees(): readonly WeightedTree[] {
    return this.#trees;
  }

  /** The sum of `eta` over the rounds that this trainer has added. */
  get totalRate(): number {
    return this.#totalRate;
  }

  /** Lets the event loop run, and then adds a round to the model. */
  async boost(): Promise<void> {
    await new Promise<void>(host.soon);
    const { plan, learner: { gradients, grower } } = this;
    plan.signal?.throwIfAborted();
    const round = this.#rounds.length;
    const eta = await agreeOnRate(plan, round);
    const dropped = chooseDropped(this.#trees, plan.parameters, round);
    const kept = dropped.size > 0 ? this.#trees.filter((it) => !dropped.has(it)) : this.#trees;
    const margins = this.margins.under(kept);
    await gradients(margins, this.#pairs, round);
    const added = await grower.grow(round, eta, this.#pairs, margins);
    for (const tree of added) kept.push(tree);
    this.margins.include(added.length);
    if (dropped.size > 0) {
      this.#rounds = reweigh(this.#rounds, dropped, added, plan.parameters, eta);
      this.#trees = this.#rounds.flat();
    } else this.#rounds.push(added);
    this.#model = snapshot(this.start, this.#rounds);
    this.#totalRate += eta;
  }
}

/** Copies the growing list only if somebody reads it, as few of a run's models are read. */
function snapshot(start: Model, growing: Model["rounds"]): Model {
  const { length } = growing;
  let rounds: Model["rounds"] | undefined;
  return {
    ...start,
    get rounds() {
      return rounds ??= growing.slice(0, length);
    },
  };
}
