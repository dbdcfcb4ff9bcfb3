/** The twin of `findExactSplits`. It reads raw columns, in which NaN is a row without an entry. */
import { range } from "../../support/random.ts";
import { leafOf } from "./gain.ts";
import { fixedPair, hasBit, records } from "./layouts.ts";
import { finite } from "./records.ts";

const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];

/** Every allowed split of a node, in the order in which they win ties. */
export function allowedExactSplits(args, { table, nodeOf, pairs }, node: number) {
  const { rule, totals, bounds, directions, masks, maskOf } = args.nodes;
  const [total, limits] = [records(totals, 2)[node], records(bounds, 2)[node]];
  const rows = range(nodeOf.length).filter((row) =>
    nodeOf[row] === args.firstNode + node && (pairs[2 * row] !== 0 || pairs[2 * row + 1] !== 0)
  );
  const mask = masks.subarray(maskOf[node] * Math.ceil(table.length / 32));
  return table.flatMap((column, feature) => {
    if (masks.length > 0 && !hasBit(mask, feature)) return [];
    const sums = new Map();
    for (const row of rows.filter((it) => !Number.isNaN(column[it]))) {
      const value = finite(column[row]);
      sums.set(value, plus(sums.get(value) ?? [0n, 0n], fixedPair(pairs, row, rule.scale)));
    }
    return candidates(column, sums, total, args.absentIsZero).flatMap((split) => {
      const right = minus(total, split.left);
      const [l, r] = [leafOf(rule, split.left, limits), leafOf(rule, right, limits)];
      const lighter = Math.min(l.hessian, r.hessian);
      const misordered = (directions[feature] ?? 0) * (l.weight - r.weight) > 0;
      if (misordered || lighter <= 0 || lighter < rule.minChildWeight) return [];
      return [{ ...split, feature, right, score: l.score + r.score }];
    });
  });
}

/** XGBoost's order: upwards where a column varies and has gaps, and then downwards. */
function candidates(column: number[], sums, total, absentIsZero: boolean) {
  const scan = (values: number[], end: number, defaultLeft: number) => {
    let passed = [0n, 0n];
    return values.map((value, i) => {
      passed = plus(passed, sums.get(value));
      const threshold = between(value, values[i + 1] ?? end);
      return { threshold, defaultLeft, left: defaultLeft ? minus(total, passed) : passed };
    });
  };
  const rising = [...sums.keys()].sort((a, b) => a - b);
  if (absentIsZero) {
    const [below, above] = [rising.filter((it) => it < 0), rising.filter((it) => it > 0)];
    const atZero = [...below, ...above].reduce((rest, it) => minus(rest, sums.get(it)), total);
    const [up, down] = atZero.some((sum) => sum !== 0n) ? [] : [above[0], below.at(-1)];
    return [...scan(below, up ?? 0, 0), ...scan(above.toReversed(), down ?? 0, 1)]
      .map((split) => ({ ...split, defaultLeft: +(0 < split.threshold) }));
  }
  const present = column.filter((it) => !Number.isNaN(it));
  const upwards = present.length < column.length && new Set(present.map(finite)).size > 1;
  return [...scan(upwards ? rising : [], Infinity, 0), ...scan(rising.toReversed(), -Infinity, 1)];
}

/** The float32 midpoint, unless that would not send the lower value left. */
function between(a: number, b: number): number {
  const middle = Math.fround((a + b) / 2);
  return !Number.isFinite(middle) || middle > Math.min(a, b) ? middle : Math.max(a, b);
}
