/** All that boosting one model needs, and that stays the same from round to round. */
import { gather } from "../data/dataset_data.ts";
import type { Model } from "../model/model.ts";
import { customGradients } from "../objective/custom.ts";
import type { Loss, Problem } from "../objective/objective.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { targetFor } from "../objective/of_model.ts";
import { continuedModel, firstModel, withBaseScore, withGivenBaseScore } from "./first_model.ts";
import type { Plan } from "./plan.ts";
import { RoundGrower } from "./round_grower.ts";
import { rolesOf, type TrainingSet } from "./training_set.ts";

export interface Learner {
  readonly set: TrainingSet;
  /** The model before the first round of the run. */
  readonly first: Model;
  /** The rows that it learns from. No other row's label is in reach of the loss. */
  readonly problem: Problem;
  /** From the margins of all rows of the set, writes the pairs of those that it learns from. */
  readonly gradients: Loss["gradients"];
  readonly grower: RoundGrower;
}

/**
 * Learns from the rising rows of `fold`, or else from all. Every collective call that comes before
 * the rounds is made by now, so a restarted worker can replay them before it asks for its state.
 */
export async function prepareLearner(
  set: TrainingSet,
  plan: Plan,
  fold?: Uint32Array,
): Promise<Learner> {
  const { parameters, context, baseScore, customObjective } = plan;
  const { data, schema, continued } = set;
  plan.signal?.throwIfAborted();
  // The classes are those of the whole, since a fold may lack some.
  let first = continued
    ? continuedModel({ ...continued, schema }, parameters)
    : firstModel(data, schema, parameters);
  const { outputs } = first;
  const { rows, shard } = fold ? await set.list(fold) : set.weighted;
  const target = targetFor(first, rolesOf(data, rows), parameters);
  const problem = { target, outputs, parameters, shard, context };
  const loss = objectiveNamed(first.objective).loss(problem);
  if (!continued) {
    first = baseScore
      ? withGivenBaseScore(first, baseScore)
      : withBaseScore(first, await loss.intercept());
  }

  let gradients = customObjective ? customGradients(customObjective, problem) : loss.gradients;
  if (rows && customObjective && !fold) {
    // A user's function may look up more about a row by its number, so it gets them all.
    const whole = { ...problem, target: targetFor(first, data, parameters) };
    gradients = thenPicked(customGradients(customObjective, whole), rows, outputs);
  } else if (rows) gradients = onPicked(gradients, rows, outputs);

  const grower = await RoundGrower.start({
    bins: set.bins(),
    rows,
    shard,
    parameters,
    context,
    targets: parameters.multi_strategy === "multi_output_tree" ? outputs : 1,
    constantHessian: !customObjective && !!loss.constantHessian,
  }, outputs);
  return { set, first, problem, gradients, grower };
}

function onPicked(
  ofRows: Loss["gradients"],
  rows: Uint32Array,
  outputs: number,
): Loss["gradients"] {
  return (margins, pairs, round) => ofRows(gather(margins, outputs, rows), pairs, round);
}

function thenPicked(
  ofAll: Loss["gradients"],
  rows: Uint32Array,
  outputs: number,
): Loss["gradients"] {
  return async (margins, pairs, round) => {
    const all = new Float32Array(2 * margins.length);
    await ofAll(margins, all, round);
    for (let output = 0; output < outputs; output++) {
      const own = all.subarray(output * all.length / outputs);
      pairs.set(gather(own, 2, rows), 2 * output * rows.length);
    }
  };
}
