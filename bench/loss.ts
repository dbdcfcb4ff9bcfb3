type Loss = (predictions: Float32Array, labels: Float32Array) => number;

/** Every library's predictions are scored here, so that none marks its own work. */
export const LOSSES = {
  rmse: (predictions, labels) => Math.sqrt(mean(labels, (y, row) => (predictions[row] - y) ** 2)),
  logloss: (predictions, labels) =>
    mean(labels, (y, row) => {
      const likelihood = y ? predictions[row] : 1 - predictions[row];
      return -Math.log(Math.max(likelihood, 1e-16));
    }),
} satisfies Record<string, Loss>;

export type LossName = keyof typeof LOSSES;

function mean(labels: Float32Array, term: (label: number, row: number) => number): number {
  return labels.reduce((sum, label, row) => sum + term(label, row), 0) / labels.length;
}
