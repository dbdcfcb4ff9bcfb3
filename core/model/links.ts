/** How margins relate to predictions. */
import { type Args, kernels } from "../../ffi/kernels.ts";

/** Takes row-major margins, which it leaves as they are. It may return them. */
interface Transform {
  (margins: Float32Array, outputs: number, threads: number): Float32Array;
  /** Its name in zig/objective/transform.zig, unless it changes nothing. */
  readonly kernel?: Args<"transform">["function"];
}

export interface Link {
  /** The margins that a `base_score` stands for. */
  toMargins(baseScore: Float32Array): Float32Array;
  /** What metrics are given. */
  readonly scores: Transform;
  /** What `predict` returns, where that is not the scores. */
  readonly decisions?: Transform;
}

export function transformBy(name: Args<"transform">["function"]): Transform {
  const transform: Transform = (input, columns, threads) => {
    const output = new Float32Array(name === "argmax" ? input.length / columns : input.length);
    kernels().transform({ function: name, columns, input, output, threads });
    return output;
  };
  return Object.assign(transform, { kernel: name });
}

/** A row-major matrix with `row` as each of its rows. */
export function repeatRow(row: Float32Array, rows: number): Float32Array {
  const matrix = new Float32Array(rows * row.length);
  if (rows > 0) matrix.set(row);
  for (let filled = row.length; filled < matrix.length; filled *= 2) {
    matrix.copyWithin(filled, 0, filled);
  }
  return matrix;
}

const unchanged = (values: Float32Array): Float32Array => values;

export const IDENTITY: Link = { toMargins: unchanged, scores: unchanged };

export const LOGIT: Link = {
  toMargins(baseScore) {
    const inside = baseScore.map((p) =>
      p < 0 || p > 1 ? NaN : Math.min(Math.max(p, 1e-6), 1 - 1e-6)
    );
    // XGBoost rounds each step to float32, which shows in margins near zero.
    const odds = inside.map((p) => Math.fround(1 / p) - 1);
    return transformBy("log")(odds, 1, 1).map((log) => 0 - log);
  },
  scores: transformBy("sigmoid"),
};

export const LOG: Link = {
  toMargins: (baseScore) => transformBy("log")(baseScore, 1, 1),
  scores: transformBy("exp"),
};

/** XGBoost keeps this link's `base_score` as margins. */
export const SOFTMAX: Link = { toMargins: unchanged, scores: transformBy("softmax") };
