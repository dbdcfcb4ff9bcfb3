/** The twins of the kernels in zig/objective. */
import { sum } from "../../support/arrays.ts";
import { range } from "../../support/random.ts";
import { aftDerivatives } from "./aft.ts";
import { records } from "./layouts.ts";

const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

export function softmax(margins: number[]): number[] {
  return margins.map((own) => 1 / sum(margins.map((other) => Math.exp(other - own))));
}

const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

export function expectiles(margins: number[]): number[] {
  return margins.map((_, i) =>
    margins[0] + sum(margins.slice(1, i + 1).map((m) => 1e-6 + softplus(m)))
  );
}

/** The gradient and hessian, from a margin, a label, and the output's parameter and scale. */
const DERIVATIVES = {
  squared: (m, y) => [m - y, 1],
  logistic: (m, y) => [sigmoid(m) - y, Math.max(sigmoid(m) * (1 - sigmoid(m)), 1e-16)],
  squared_log(m, y) {
    const shifted = Math.max(m + 1, 1e-6);
    const d = Math.log(shifted) - Math.log1p(y);
    return [d / shifted, Math.max((1 - d) / shifted ** 2, 1e-6)];
  },
  pseudo_huber(m, y, slope) {
    const s = Math.hypot(1, (m - y) / slope);
    return [(m - y) / s, s ** -3];
  },
  absolute(m, y, _, s) {
    const c = s === 0 && m === y ? 1 : s / Math.hypot(s, m - y);
    return [(m - y) * c, c];
  },
  quantile(m, y, alpha, s) {
    if (s === 0) return [0, 0];
    const x = (m - y) / (0.04 * s);
    return [
      s * (Math.tanh(x) + 1 - 2 * alpha) / 2,
      12.5 * Math.max(x ? Math.tanh(x) / x : 1, 3e-4),
    ];
  },
  expectile: (m, y, alpha) =>
    m >= y ? [(1 - alpha) * (m - y), 1 - alpha] : [alpha * (m - y), alpha],
  hinge: (m, y) => m * (2 * y - 1) < 1 ? [1 - 2 * y, 1] : [0, 2 ** -126],
  poisson: (m, y, step) => [Math.exp(m) - y, Math.exp(m + step)],
  gamma: (m, y) => [1 - y / Math.exp(m), y / Math.exp(m)],
  tweedie(m, y, power) {
    const [a, b] = [y * Math.exp(m) ** (1 - power), Math.exp(m) ** (2 - power)];
    return [b - a, (2 - power) * b - (1 - power) * a];
  },
};

/** The weighted pair of each output of one row. */
function pairsOf({ loss, positiveWeight, noise }, margins, labels, w, shapes): number[][] {
  const [y] = labels;
  if (loss === "aft") {
    return [aftDerivatives(noise, margins[0], labels, shapes[0][1]).map((it) => w * it)];
  }
  if (loss === "softmax") {
    return softmax(margins).map((
      p,
      k,
    ) => [w * (p - +(y === k)), w && Math.max(2 * p * (1 - p) * w, 1e-16)]);
  }
  if (loss === "expectiles") {
    const apart = expectiles(margins).map((p, i) => DERIVATIVES.expectile(p, y, shapes[i][0]));
    return margins.map((m, i) => {
      const slope = i === 0 ? 1 : sigmoid(m);
      return [0, 1].map((at) =>
        w * slope ** (at + 1) * sum(apart.slice(i).map((pair) => pair[at]))
      );
    });
  }
  return margins.map((m, i) => {
    const label = labels[i] ?? y;
    const weight = label === 1 ? w * positiveWeight : w;
    return DERIVATIVES[loss](m, label, ...shapes[i] ?? []).map((it) => weight * it);
  });
}

export function gradients(args): void {
  const { rows, outputs, margins, weights, pairs } = args;
  if (rows === 0) return;
  const labels = records(args.labels, args.labels.length / rows);
  const shapes = records(args.shapes, 2);
  records(margins, outputs).forEach((own, row) => {
    pairsOf(args, own, labels[row], weights[row] ?? 1, shapes)
      .forEach((pair, output) => pairs.set(pair, 2 * (output * rows + row)));
  });
}

/** Each event is weighed against all rows whose time is not before its own. */
export function cox({ labels, margins, weights, pairs, loss }): void {
  const rows = range(labels.length);
  const atRisk = (row, event) => Math.abs(labels[row]) >= labels[event];
  const events = rows.filter((row) => labels[row] > 0).map((event) => {
    const others = rows.filter((row) => atRisk(row, event)).map((row) => margins[row]);
    const highest = Math.max(...others);
    return [event, highest + Math.log(sum(others.map((m) => Math.exp(m - highest))))];
  });
  loss[0] = sum(events.map(([event, logRisk]) => logRisk - margins[event])) / events.length;
  for (const row of pairs.length > 0 ? rows : []) {
    const shares = events.filter(([event]) => atRisk(row, event)).map(([, logRisk]) =>
      Math.exp(margins[row] - logRisk)
    );
    const pair = [sum(shares) - +(labels[row] > 0), sum(shares.map((p) => p * (1 - p)))];
    pairs.set(pair.map((it) => it * (weights[row] ?? 1)), 2 * row);
  }
}

const TRANSFORMS = {
  sigmoid: (row) => row.map(sigmoid),
  step: (row) => row.map((m) => +(m > 0)),
  sort: (row) => row.toSorted((a, b) => a - b),
  expectiles,
  exp: (row) => row.map(Math.exp),
  log: (row) => row.map(Math.log),
  softmax,
  argmax: (row) => [row.indexOf(Math.max(...row))],
};

export function transform({ function: name, columns, input, output }): void {
  output.set(records(input, columns).flatMap(TRANSFORMS[name]));
}
