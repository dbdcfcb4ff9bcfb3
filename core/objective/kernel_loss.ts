/** Parts that the objectives share. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import { weightedMean } from "../metric/totals.ts";
import type { Loss, Problem } from "./objective.ts";

/** The gradients of a loss in zig/objective/gradients.zig. */
export function gradientsOf(
  loss: Args<"gradients">["loss"],
  { target: { rows, labels, weights = NONE.f32 }, outputs, context: { threads } }: Problem,
): Loss["gradients"] {
  return (margins, pairs) => {
    kernels().gradients({ loss, rows, outputs, margins, labels, weights, pairs, threads });
  };
}

/** The weighted mean label of each target. */
export async function meanLabels({ target, context }: Problem): Promise<number[]> {
  const means: number[] = [];
  for (let i = 0; i < target.targets; i++) {
    means.push(await weightedMean(context, target.labels, target.weights, target.targets, i));
  }
  return means;
}
