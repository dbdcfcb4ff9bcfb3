import type { Part } from "./data_files.ts";

type Loss = (predictions: Float32Array, heldOut: Part) => number;

/** Every library's predictions are scored here, so that none marks its own work. */
export const LOSSES = {
  rmse: (predictions, { labels }) =>
    Math.sqrt(mean(labels, (y, row) => (predictions[row] - y) ** 2)),
  logloss: (predictions, { labels }) =>
    mean(labels, (y, row) => surprise(y ? predictions[row] : 1 - predictions[row])),
  mlogloss(predictions, { labels }) {
    const classes = predictions.length / labels.length;
    return mean(labels, (y, row) => surprise(predictions[row * classes + y]));
  },
  "ndcg@10"(predictions, { labels, queries }) {
    const gain = (rows: number[], scores: Float32Array): number =>
      rows.toSorted((a, b) => scores[b] - scores[a]).slice(0, 10)
        .reduce((sum, row, rank) => sum + (2 ** labels[row] - 1) / Math.log2(rank + 2), 0);
    const ratios = [...Map.groupBy(labels.keys(), (row) => queries![row]).values()]
      .map((rows) => gain(rows, predictions) / gain(rows, labels))
      .filter(Number.isFinite); // A query without a relevant row has no best order.
    return ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;
  },
} satisfies Record<string, Loss>;

export type LossName = keyof typeof LOSSES;

/** How much worse `found` is than `reference`, as a share of it. NDCG is better when higher. */
export function excessLoss(name: LossName, found: number, reference: number): number {
  return (name === "ndcg@10" ? -1 : 1) * (found / reference - 1);
}

function surprise(likelihood: number): number {
  return -Math.log(Math.max(likelihood, 1e-16));
}

function mean(labels: Float32Array, term: (label: number, row: number) => number): number {
  return labels.reduce((sum, label, row) => sum + term(label, row), 0) / labels.length;
}
