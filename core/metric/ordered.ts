/** Metrics that depend on the order of all rows. Workers join their rows, so the result is exact. */
import { type Args, kernels, NONE } from "../../ffi/kernels.ts";
import { joinFloats } from "../base/communicator.ts";
import { risingOrder } from "../base/search.ts";
import { ZERO_TO_ONE } from "../objective/domains.ts";
import { checkLabels } from "../objective/target.ts";
import { type Family, type Metric, SCALAR_TASKS, type Subject } from "./metric.ts";
import { areaByQuery } from "./ranking.ts";

type Kind = Args<"scoreCurve">["kind"];

/** The score of each output against its own label or class, and the weight of its positives. */
async function scoreCurves(
  kind: Kind,
  share: number,
  { task, target, outputs, context: { world } }: Subject,
  own: Float32Array,
): Promise<Float64Array[]> {
  const all = await joinFloats(world, own);
  const truth = await joinFloats(world, target.labels);
  const weights = await joinFloats(world, target.weights ?? NONE.f32);
  const predictions = new Float32Array(all.length / outputs);
  const labels = new Float32Array(predictions.length);
  return Array.from({ length: outputs }, (_, output) => {
    for (let row = 0; row < labels.length; row++) {
      predictions[row] = all[row * outputs + output];
      labels[row] = task === "multiclass"
        ? Number(truth[row] === output)
        : truth[target.targets > 1 ? row * outputs + output : row];
    }
    const curve = { order: risingOrder(predictions).reverse(), predictions, labels, weights };
    const out = new Float64Array(2);
    kernels().scoreCurve({ kind, curve, share, out });
    return out;
  });
}

function curveMetric(kind: Kind, share = 0): Metric {
  return {
    maximize: true,
    tasks: kind === "significance" ? SCALAR_TASKS : [...SCALAR_TASKS, "multiclass"],
    prepare(subject) {
      const { name, task, target } = subject;
      if (task === "ranking" && target.groups && kind !== "significance") {
        return areaByQuery(kind === "roc" ? "auc" : "aucpr", subject);
      }
      if (task !== "multiclass") checkLabels(target, `the metric ${name}`, ZERO_TO_ONE);
      const byPrevalence = task === "multiclass" && kind === "roc";
      return async (predictions) => {
        let [sum, total] = [0, 0];
        for (const [score, positives] of await scoreCurves(kind, share, subject, predictions)) {
          const weight = byPrevalence ? positives : 1;
          sum += score * weight;
          total += weight;
        }
        return sum / total;
      };
    },
  };
}

const ams: Family = {
  argument: {
    expected: "a share of the rows from 0 to 1",
    has: (share) => share >= 0 && share <= 1,
  },
  pick: (share) => curveMetric("significance", share),
};

const cox: Metric = {
  tasks: ["hazard"],
  prepare: ({ target, context: { world } }) => async (_, own) => {
    const labels = await joinFloats(world, target.labels);
    const margins = await joinFloats(world, own);
    const order = risingOrder(labels.map(Math.abs));
    const loss = new Float64Array(1);
    kernels().cox({ order, labels, margins, weights: NONE.f32, pairs: NONE.f32, loss });
    return loss[0];
  },
};

export const ORDERED: Readonly<Record<string, Metric | Family>> = {
  "auc": curveMetric("roc"),
  "aucpr": curveMetric("precision_recall"),
  "ams": ams,
  "cox-nloglik": cox,
};
