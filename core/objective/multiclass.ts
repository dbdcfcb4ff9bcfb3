import { weightedMean } from "../base/exact_sums.ts";
import { SOFTMAX, transformBy } from "../model/links.ts";
import { gradientsOf } from "./kernel_loss.ts";
import type { Objective, Problem } from "./objective.ts";

export const softprob: Objective = {
  task: "multiclass",
  link: SOFTMAX,
  saved: { section: "softmax_multiclass_param", names: ["num_class"] },
  defaultMetric: () => "mlogloss",
  loss: (problem) => ({
    intercept: () => centredLogShares(problem),
    gradients: gradientsOf("softmax", problem),
  }),
};

export const softmax: Objective = {
  ...softprob,
  link: { ...SOFTMAX, decisions: transformBy("argmax") },
};

async function centredLogShares({ target, outputs, context }: Problem): Promise<number[]> {
  const shares = new Float32Array(outputs);
  const members = new Float32Array(target.rows);
  for (let label = 0; label < outputs; label++) {
    for (let row = 0; row < target.rows; row++) members[row] = +(target.labels[row] === label);
    shares[label] = await weightedMean(context, members, target.weights) + 1e-6;
  }
  const logs = [...transformBy("log")(shares, 1, 1)];
  const mean = logs.reduce((sum, log) => sum + log) / outputs;
  return logs.map((log) => log - mean);
}
