/** What each objective hands the trees, against finite differences of its loss. */
import { test } from "vitest";
import { localContext } from "../../../core/base/context.ts";
import { resolveParams } from "../../../core/boost/resolve_params.ts";
import { objectiveNamed } from "../../../core/objective/objectives.ts";
import { likelihood } from "../../kernels/twins/aft.ts";
import { records } from "../../kernels/twins/layouts.ts";
import { expectClose, sum } from "../../support/arrays.ts";
import { floats, Random, range, times } from "../../support/random.ts";

const ROWS = 24;
const { exp, log, abs } = Math;
const softplus = (x: number) => log(1 + exp(x));

const real = (random) => random.real(-3, 3);
const amount = (random) => random.real(0.5, 4);
const whole = (high: number) => (random) => random.integer(0, high);
const bounds = (random) => random.pick([[2, 2], [2, Infinity], [0, 1], [1, 3]]);

/** The weighted sum of a loss of one row's margins and labels. */
const byRow = (loss) => (margins, { labels, weights, start }) =>
  sum(
    margins.map((own, row) =>
      weights[row] * loss(own, labels[row], (k) => smoothing(start, labels, weights, k))
    ),
  );

/** The square of the mean root of the residuals. A round holds it constant. */
function smoothing(start, labels, weights, output: number): number {
  const roots = start.map((own, row) => weights[row] * abs(own[output] - labels[row][0]) ** 0.5);
  return (sum(roots) / sum(weights)) ** 2;
}

const logistic = byRow(([m], [y]) => softplus(m) - y * m);
const softmax = byRow((m, [y]) => log(sum(m.map(exp))) - m[y]);

function cox(margins, { labels }): number {
  return sum(labels.map(([time], event) => {
    const atRisk = margins.filter((_, row) => abs(labels[row][0]) >= time);
    return time > 0 ? log(sum(atRisk.map(([m]) => exp(m)))) - margins[event][0] : 0;
  }));
}

/** The logistic loss of every pair, times what a swap at the starting margins does to `metric`. */
const byPair = (metric?) => (margins, { labels, start }) => {
  const order = range(ROWS).sort((a, b) => start[b][0] - start[a][0]);
  const y = order.map((row) => labels[row][0]);
  return sum(order.flatMap((better, i) =>
    order.map((worse, j) => {
      if (y[i] <= y[j]) return 0;
      const change = metric ? abs(metric(y.with(i, y[j]).with(j, y[i])) - metric(y)) : 1;
      return change * softplus(margins[worse][0] - margins[better][0]);
    })
  ));
};
const dcg = (y) => sum(y.map((it, i) => (2 ** it - 1) / Math.log2(i + 2)));
const ndcg = (y) => dcg(y) / dcg(y.toSorted((a, b) => b - a));
const map = (y) => sum(y.map((it, i) => it && sum(y.slice(0, i + 1)) / (i + 1))) / sum(y);
const UNDAMPED = { lambdarank_normalization: false, lambdarank_score_normalization: false };

/** `curvature` is the hessian over the second derivative, or 0 where the hessian is another thing. */
const CASES = [
  { objective: "reg:squarederror", loss: byRow(([m], [y]) => (m - y) ** 2 / 2) },
  {
    objective: "reg:squaredlogerror",
    label: amount,
    margin: (random) => random.real(-0.5, 2),
    loss: byRow(([m], [y]) => log((1 + m) / (1 + y)) ** 2 / 2),
  },
  {
    objective: "reg:pseudohubererror",
    params: { huber_slope: 2 },
    loss: byRow(([m], [y]) => 4 * Math.hypot(1, (m - y) / 2)),
  },
  {
    objective: "reg:absoluteerror",
    curvature: 0,
    loss: byRow(([m], [y], scale) => scale(0) * Math.hypot(scale(0), m - y)),
  },
  {
    objective: "reg:quantileerror",
    params: { quantile_alpha: [0.2, 0.7] },
    outputs: 2,
    curvature: 0,
    loss: byRow((m, [y], scale) =>
      sum([0.2, 0.7].map((alpha, k) => {
        const width = 0.02 * scale(k);
        return scale(k) * (width * softplus((m[k] - y) / width) - alpha * (m[k] - y));
      }))
    ),
  },
  {
    objective: "reg:expectileerror",
    params: { expectile_alpha: 0.2 },
    loss: byRow(([m], [y]) => (m > y ? 0.8 : 0.2) * (m - y) ** 2 / 2),
  },
  {
    objective: "reg:expectileerror",
    params: { expectile_alpha: [0.2, 0.7] },
    outputs: 2,
    curvature: 0,
    loss: byRow(([m, step], [y]) => {
      const [low, high] = [m - y, m + 1e-6 + softplus(step) - y];
      return ((low > 0 ? 0.8 : 0.2) * low ** 2 + (high > 0 ? 0.3 : 0.7) * high ** 2) / 2;
    }),
  },
  { objective: "reg:logistic", label: (random) => random.next(), loss: logistic },
  { objective: "binary:logitraw", label: whole(1), loss: logistic },
  {
    objective: "binary:logistic",
    params: { scale_pos_weight: 3 },
    label: whole(1),
    loss: byRow(([m], [y]) => y ? 3 * softplus(-m) : softplus(m)),
  },
  {
    objective: "binary:hinge",
    label: whole(1),
    curvature: 0,
    loss: byRow(([m], [y]) => Math.max(1 - (y ? m : -m), 0)),
  },
  {
    objective: "count:poisson",
    label: whole(5),
    curvature: exp(0.7),
    loss: byRow(([m], [y]) => exp(m) - y * m),
  },
  { objective: "reg:gamma", label: amount, loss: byRow(([m], [y]) => y / exp(m) + m) },
  {
    objective: "reg:tweedie",
    params: { tweedie_variance_power: 1.3 },
    label: whole(5),
    loss: byRow(([m], [y]) => y * exp(-0.3 * m) / 0.3 + exp(0.7 * m) / 0.7),
  },
  ...["multi:softprob", "multi:softmax"].map((objective) => ({
    objective,
    label: whole(2),
    outputs: 3,
    curvature: 2,
    loss: softmax,
  })),
  {
    objective: "survival:cox",
    label: (random) => random.integer(-3, 6),
    weighted: false,
    loss: cox,
  },
  ...["normal", "logistic", "extreme"].map((noise) => ({
    objective: "survival:aft",
    params: { aft_loss_distribution: noise, aft_loss_distribution_scale: 1.5 },
    label: bounds,
    loss: byRow(([m], both) => -log(likelihood(noise, m, both, 1.5))),
  })),
  ...[["pairwise", 3, undefined], ["ndcg", 3, ndcg], ["map", 1, map]].map(([name, top, metric]) => (
    {
      objective: `rank:${name}`,
      params: UNDAMPED,
      label: whole(top),
      weighted: false,
      curvature: 2,
      loss: byPair(metric),
    }
  )),
];

test.each(CASES)("$objective with $params has the derivatives of its loss", async (given) => {
  const { objective, params, loss, outputs = 1, curvature = 1, weighted = true } = given;
  const { label = real, margin = (random) => random.real(-2, 2) } = given;
  const random = new Random(1);
  const labels = new Float32Array(times(ROWS, () => label(random)).flat());
  const weights = floats(ROWS, () => weighted ? random.real(0.5, 2) : 1);
  const margins = floats(ROWS * outputs, () => margin(random));
  const targets = labels.length / ROWS;
  const pairs = new Float32Array(2 * margins.length);
  await objectiveNamed(objective).loss({
    target: {
      rows: ROWS,
      labels,
      targets,
      weights,
      groups: new Float64Array(ROWS),
      locate: String,
    },
    outputs,
    parameters: resolveParams({ objective, ...params }),
    shard: { rows: ROWS, firstRow: 0, totalRows: ROWS, largestRows: ROWS },
    context: localContext(1),
  }).gradients(margins, pairs, 0);

  const start = records(margins, outputs);
  const fixed = { labels: records(labels, targets), weights: [...weights], start };
  records(pairs, 2).forEach(([g, h], at) => {
    const [output, row] = [Math.floor(at / ROWS), at % ROWS];
    const moved = (by: number) =>
      loss(start.with(row, start[row].with(output, start[row][output] + by)), fixed);
    // A second difference needs the longer step to rise above rounding.
    const first = (moved(1e-5) - moved(-1e-5)) / 2e-5;
    expectClose([g], [first], { relative: 1e-6, absolute: 1e-7 }, `the gradient of row ${row}`);
    if (curvature === 0) return;
    const second = (moved(1e-3) - 2 * moved(0) + moved(-1e-3)) / 1e-6;
    expectClose(
      [h],
      [curvature * second],
      { relative: 1e-5, absolute: 1e-6 },
      `the hessian of row ${row}`,
    );
  });
});
