/** Losses whose derivatives are in zig/objective/gradients.zig. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import type { Loss, Problem } from "./objective.ts";

export type LossName = Args<"gradients">["loss"];

/** What shapes the loss of each output; see zig/objective/losses.zig. One value serves all. */
interface Shape {
  readonly parameters?: readonly number[];
  readonly scales?: readonly number[];
}

export function gradientsOf(
  loss: LossName,
  problem: Problem,
  { parameters = [0], scales = [0] }: Shape = {},
): Loss["gradients"] {
  const { target: { rows, labels, weights = NONE.f32 }, outputs, context: { threads } } = problem;
  const { scale_pos_weight: positiveWeight, aft_loss_distribution: noise } = problem.parameters;
  const shapes = new Float64Array(2 * outputs).map((_, i) => {
    const values = i % 2 ? scales : parameters;
    return values[i >> 1] ?? values[0];
  });
  const fixed = { loss, rows, outputs, labels, weights, positiveWeight, shapes, noise, threads };
  return (margins, pairs) => kernels().gradients({ ...fixed, margins, pairs });
}
