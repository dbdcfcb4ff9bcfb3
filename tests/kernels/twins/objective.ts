/** The twins of the kernels in zig/objective. */
import { sum } from "../../support/arrays.ts";
import { records } from "./layouts.ts";

const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

export function softmax(margins: number[]): number[] {
  return margins.map((own) => 1 / sum(margins.map((other) => Math.exp(other - own))));
}

export function gradients({ loss, rows, outputs, margins, labels, weights, pairs }): void {
  records(margins, outputs).forEach((own, row) => {
    const w = weights[row] ?? 1;
    const predictions = { squared: own, logistic: own.map(sigmoid), softmax: softmax(own) }[loss];
    predictions.forEach((p, output) => {
      const y = labels.length === rows ? labels[row] : labels[row * outputs + output];
      const at = 2 * (output * rows + row);
      pairs[at] = w * (p - (loss === "softmax" ? +(y === output) : y));
      if (loss === "squared") pairs[at + 1] = w;
      if (loss === "logistic") pairs[at + 1] = w * Math.max(p * (1 - p), 1e-16);
      if (loss === "softmax") pairs[at + 1] = w && Math.max(2 * p * (1 - p) * w, 1e-16);
    });
  });
}

const TRANSFORMS = {
  sigmoid: (row) => row.map(sigmoid),
  logit: (row) => row.map((p) => Math.log(p / (1 - p))),
  exp: (row) => row.map(Math.exp),
  log: (row) => row.map(Math.log),
  softmax,
  argmax: (row) => [row.indexOf(Math.max(...row))],
};

export function transform({ function: name, columns, input, output }): void {
  output.set(records(input, columns).flatMap(TRANSFORMS[name]));
}
