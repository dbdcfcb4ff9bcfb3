/** The twins of the kernels in zig/metric. Each gives the `[value, weight]` terms to be summed. */
import { likelihood } from "./aft.ts";
import { records } from "./layouts.ts";

const surprise = (p: number): number => -Math.log(Math.max(p, 1e-16));

/** For whole numbers and halves, by Γ(x + 1) = x Γ(x). */
function logGamma(x: number): number {
  if (x > 1) return Math.log(x - 1) + logGamma(x - 1);
  return x === 1 ? 0 : Math.log(Math.PI) / 2;
}

/** From a prediction, a label and the output's parameter. */
const LOSSES = {
  squared: (p, y) => (p - y) ** 2,
  log: (p, y) => y * surprise(p) + (1 - y) * surprise(1 - p),
  mistake: (p, y, threshold) => p > threshold ? 1 - y : y,
  squared_log: (p, y) => (Math.log1p(p) - Math.log1p(y)) ** 2,
  absolute: (p, y) => Math.abs(p - y),
  relative: (p, y) => Math.abs(1 - p / y),
  pseudo_huber: (p, y, slope) => slope * (Math.hypot(slope, p - y) - slope),
  poisson: (p, y) => logGamma(y + 1) + p - y * Math.log(p),
  gamma: (p, y) => y / p + Math.log(p),
  gamma_deviance: (p, y) => 2 * (Math.log((p + 1e-6) / (y + 1e-6)) + (y + 1e-6) / (p + 1e-6) - 1),
  tweedie: (p, y, power) => p ** (2 - power) / (2 - power) - y * p ** (1 - power) / (1 - power),
  quantile: (p, y, alpha) => Math.max(alpha * (y - p), (alpha - 1) * (y - p)),
  expectile: (p, y, alpha) => Math.abs(alpha - +(y < p)) * (y - p) ** 2,
  root: (p, y) => Math.abs(p - y) ** 0.5,
};

export function sumLosses(
  { loss, parameters, noise, rows, predictions, labels, weights },
): number[][] {
  if (rows === 0) return [];
  const truths = records(labels, labels.length / rows);
  return records(predictions, predictions.length / rows).flatMap((own, row) => {
    const [truth, weight] = [truths[row], weights[row] ?? 1];
    if (loss === "class_log") return [[surprise(own[truth[0]]), weight]];
    if (loss === "class_mistake") return [[+(own.indexOf(Math.max(...own)) !== truth[0]), weight]];
    if (loss === "inside") {
      return [[+(truth[0] <= Math.exp(own[0]) && Math.exp(own[0]) <= truth[1]), weight]];
    }
    if (loss === "aft") {
      return [[
        -Math.log(Math.max(likelihood(noise, own[0], truth, parameters[0]), 1e-12)),
        weight,
      ]];
    }
    return own.map((p, output) => [
      LOSSES[loss](p, truth[output] ?? truth[0], parameters[output]),
      loss === "root" ? weight * parameters[output] : weight,
    ]);
  });
}

export function sumValues({ values, columns, column, weights }): number[][] {
  return records(values, columns).map((own, row) => [own[column], weights[row] ?? 1]);
}

/** The number that 2048 counters stand for; see zig/metric/total.zig. */
export function totalOf(counters: BigInt64Array): number {
  if (counters[0] !== 0n) return NaN;
  return counters.reduce(
    (total, count, exponent) =>
      count === 0n ? total : total + Number(count) / 2 ** 30 * 2 ** (exponent - 1023),
    0,
  );
}
