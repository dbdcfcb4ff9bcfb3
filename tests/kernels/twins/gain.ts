/** XGBoost's formula for the weight and score of a node, and the twin of `nodeWeights`. */
import { records } from "./layouts.ts";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function leafOf(rule, [g, h]: bigint[], [low, high] = [-Infinity, Infinity]) {
  const { scale, lambda, alpha } = rule;
  const [G, H] = [Number(g) / scale.gradient, Number(h) / scale.hessian];
  const T = Math.sign(G) * Math.max(Math.abs(G) - alpha, 0);
  const step = rule.maxDeltaStep || Infinity;
  const w = clamp(clamp(H > 0 ? -T / (H + lambda) : 0, -step, step), low, high);
  const score = -(2 * G * w + (H + lambda) * w * w + 2 * alpha * Math.abs(w));
  return { weight: w, score, hessian: H };
}

export function nodeWeights({ rule, sums, bounds, leaves }): void {
  const limits = records(bounds, 2);
  records(sums, 2).forEach((pair, i) => {
    const { weight, score, hessian } = leafOf(rule, pair, limits[i]);
    leaves.set([weight, score, hessian], 3 * i);
  });
}
