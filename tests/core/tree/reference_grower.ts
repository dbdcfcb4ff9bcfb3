/** Gradient boosting by XGBoost's formulas in float64, with no bins, histograms or kernels. */
import { softmax } from "../../kernels/twins/objective.ts";
import { sum } from "../../support/arrays.ts";
import { range, times } from "../../support/random.ts";

const DEFAULTS = { eta: 0.3, max_depth: 6, lambda: 1, alpha: 0, gamma: 0, min_child_weight: 1 };

const isMissing = (value): boolean => value === null || Number.isNaN(value);

/** Each gives the first margins from the weighted mean, and a row's `[g, h]` for each output. */
const OBJECTIVES = {
  "reg:squarederror": { start: (mean) => [mean((y) => y)], pairs: ([m], y) => [[m - y, 1]] },
  "binary:logistic": {
    start: (mean) => [Math.log(mean((y) => y) / mean((y) => 1 - y))],
    pairs: ([m], y) => [1 / (1 + Math.exp(-m))].map((p) => [p - y, p * (1 - p)]),
  },
  "multi:softprob": {
    start(mean, classes) {
      const logs = times(classes, (k) => Math.log(mean((y) => +(y === k)) + 1e-6));
      return logs.map((log) => log - sum(logs) / classes);
    },
    pairs: (margins, y) => softmax(margins).map((p, k) => [p - +(y === k), 2 * p * (1 - p)]),
  },
};

/** The row-major margins of the training rows. */
export function referenceMargins({ y, w, ...features }, given, rounds: number): number[] {
  const params = { ...DEFAULTS, ...given };
  const objective = OBJECTIVES[params.objective];
  const rows = range(y.length);
  const mean = (of) => sum(rows.map((row) => w[row] * of(y[row]))) / sum([...w]);
  const start = objective.start(mean, params.num_class);
  const margins = rows.map(() => [...start]);
  for (let round = 0; round < rounds; round++) {
    const all = rows.map((row) => objective.pairs(margins[row], y[row]));
    start.forEach((_, output) => {
      const pairs = rows.map((row) => all[row][output].map((value) => value * w[row]));
      for (const leaf of leavesOf(rows, 0, Object.values(features), pairs, params)) {
        for (const row of leaf.rows) margins[row][output] += params.eta * leaf.weight;
      }
    });
  }
  return margins.flat();
}

function leavesOf(rows: number[], depth: number, columns, pairs, params) {
  const weigh = (rows: number[]) => {
    const [G, H] = [0, 1].map((i) => rows.reduce((total, row) => total + pairs[row][i], 0));
    const T = Math.sign(G) * Math.max(Math.abs(G) - params.alpha, 0);
    const weight = H > 0 ? -T / (H + params.lambda) : 0;
    return { rows, H, weight, score: -T * weight };
  };
  const node = weigh(rows);
  if (depth === params.max_depth) return [node];

  let best = { gain: 1e-6, children: undefined };
  for (const column of columns) {
    for (const [test, missing] of questions(column, rows, weigh)) {
      const yes = (row) => isMissing(column[row]) ? missing : test(column[row]);
      const children = [weigh(rows.filter(yes)), weigh(rows.filter((row) => !yes(row)))];
      const gain = children[0].score + children[1].score - node.score;
      const allowed = children.every(({ H }) => H > 0 && H >= params.min_child_weight);
      if (allowed && gain > best.gain && gain >= params.gamma) best = { gain, children };
    }
  }
  return best.children?.flatMap((it) => leavesOf(it.rows, depth + 1, columns, pairs, params)) ??
    [node];
}

/** Every test of a present value, with each answer for a missing one. */
function questions(column, rows: number[], weigh) {
  const values = [...new Set(column)].filter((value) => !isMissing(value));
  let tests = values.map((cut) => (value) => value <= cut);
  if (typeof values[0] === "string") {
    const weight = (name) => weigh(rows.filter((row) => column[row] === name)).weight;
    const sorted = values.sort().sort((a, b) => weight(a) - weight(b));
    const sets = values.length < 4
      ? values.map((name) => [name])
      : times(values.length - 1, (i) => sorted.slice(0, i + 1));
    tests = sets.map((set) => (value) => set.includes(value));
  }
  return tests.flatMap((test) => [[test, false], [test, true]]);
}
