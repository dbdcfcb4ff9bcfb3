/** The twins of the kernels in zig/metric. Each gives the `[value, weight]` terms to be summed. */
import { records } from "./layouts.ts";

const surprise = (p: number): number => -Math.log(Math.max(p, 1e-16));

export function sumLosses({ loss, parameter, rows, predictions, labels, weights }): number[][] {
  if (rows === 0) return [];
  return records(predictions, predictions.length / rows).flatMap((own, row) => {
    const weight = weights[row] ?? 1;
    if (loss === "class_log") return [[surprise(own[labels[row]]), weight]];
    if (loss === "class_mistake") {
      return [[+(own.indexOf(Math.max(...own)) !== labels[row]), weight]];
    }
    return own.map((p, output) => {
      const y = labels.length === rows ? labels[row] : labels[row * own.length + output];
      if (loss === "squared") return [(p - y) ** 2, weight];
      if (loss === "log") return [y * surprise(p) + (1 - y) * surprise(1 - p), weight];
      return [p > Math.fround(parameter) ? 1 - y : y, weight];
    });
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
