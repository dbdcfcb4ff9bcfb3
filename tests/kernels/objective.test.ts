import { expect, test } from "vitest";
import * as twins from "./twins/objective.ts";
import { BUILDS } from "../support/builds.ts";
import { argsOf } from "../support/kernel_args.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random, range, times } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyGroups, anyInterval, anyScore, anyValue, anyWeights } from "./inputs.ts";
import { records } from "./twins/layouts.ts";
import { rankGradients } from "./twins/rank.ts";

/** Two doubles within 1e-14 of each other round to the same float32 or to neighbours. */
const ONE_FLOAT = { relative: 2 ** -23, absolute: 2 ** -149 };

const anyMargin = (random) =>
  random.chance(0.1) ? random.pick([0, 40, -40, 800, -800, 1e30, -1e30]) : random.real(-8, 8);

test.each(["squared", "logistic", "softmax"])(
  "gradients of the %s loss follow the formula",
  (loss) => {
    forSizes({ large: [8192, 33_001], runs: 20 }, (rows, random) => {
      const outputs = random.integer(loss === "softmax" || rows > 9000 ? 2 : 1, 3);
      const labels = loss === "softmax"
        ? floats(rows, () => random.integer(0, outputs - 1))
        : floats(rows * random.pick([1, outputs]), () => random.pick([0, 1, random.next()]));
      // Where p - y cancels, the 1e-14 of exp remains as an absolute error, times a weight up to 4.
      const pairs = loss === "squared" ? {} : { ...ONE_FLOAT, absolute: 4e-14 };
      expectTwin("gradients", twins.gradients, {
        loss,
        rows,
        outputs,
        margins: floats(rows * outputs, () => anyMargin(random)),
        labels,
        weights: anyWeights(random, rows),
        pairs: floats(2 * rows * outputs, () => 7),
      }, { tolerances: { pairs } });
    });
  },
);

/** Where terms of up to e^8 cancel, their 1e-14 remains as an absolute error. */
const CANCELLING = { pairs: { ...ONE_FLOAT, absolute: 1e-10 } };

test.each([
  "squared_log",
  "pseudo_huber",
  "absolute",
  "quantile",
  "expectile",
  "expectiles",
  "hinge",
  "poisson",
  "gamma",
  "tweedie",
])("gradients of the shaped %s loss follow the formula", (loss) => {
  forSizes({ large: loss === "expectiles" ? [17_001] : [] }, (rows, random) => {
    const outputs = rows > 9000 ? 2 : random.integer(1, 3);
    const targets = loss === "expectiles" ? 1 : random.pick([1, outputs]);
    const label = () =>
      loss === "hinge" || random.chance() ? random.integer(0, 1) : random.real(0, 9);
    const shape = () => [random.next() + +(loss === "tweedie"), random.pick([0, 0.1, 3, 50])];
    expectTwin("gradients", twins.gradients, {
      loss,
      rows,
      outputs,
      margins: floats(
        rows * outputs,
        () => random.chance(0.2) ? random.integer(-1, 1) : random.real(-8, 8),
      ),
      labels: floats(rows * targets, label),
      weights: anyWeights(random, rows),
      positiveWeight: random.pick([1, 2.5]),
      shapes: times(outputs, shape).flat(),
      pairs: floats(2 * rows * outputs, () => 7),
    }, { tolerances: CANCELLING });
  });
});

test.each(["normal", "logistic", "extreme"])(
  "gradients of bounds under %s noise follow the formula",
  (noise) => {
    forSizes({}, (rows, random) => {
      expectTwin("gradients", twins.gradients, {
        loss: "aft",
        noise,
        rows,
        margins: floats(rows, () => random.real(-0.5, 2)),
        labels: times(rows, () => anyInterval(random)).flat(),
        weights: anyWeights(random, rows),
        shapes: [0, random.real(1, 2)],
        pairs: floats(2 * rows, () => 7),
      }, { tolerances: CANCELLING });
    });
  },
);

test.each(["normal", "logistic", "extreme"])(
  "a margin far outside its bounds is pulled back under %s noise",
  (noise) => {
    for (const margin of [-1e4, -200, -40, 40, 200, 1e4]) {
      const labels = [2, 2, 2, 3, ...margin < 0 ? [2, Infinity] : [0, 2]];
      const call = { loss: "aft", noise, rows: 3, labels, shapes: [0, 1] };
      const margins = [margin, margin, margin];
      const { pairs } = runEverywhere("gradients", {
        ...call,
        margins,
        pairs: new Float32Array(6),
      });
      for (const [g, h] of records(pairs, 2)) {
        expect(g * Math.sign(margin), `the gradient at ${margin}`).toBeGreaterThan(0.99);
        expect(h, `the hessian at ${margin}`).toBeGreaterThan(0);
      }
    }
  },
);

test("cox gives Breslow's partial likelihood and its derivatives", () => {
  forSizes({ runs: 20 }, (rows, random) => {
    const labels = floats(rows, () => random.pick([1, 1, -1]) * random.integer(0, 30));
    const trend = random.pick([0, 0, 100, -100]);
    expectTwin("cox", twins.cox, {
      order: range(rows).sort((a, b) => Math.abs(labels[a]) - Math.abs(labels[b])),
      labels,
      margins: floats(rows, (row) => random.real(-8, 8) - trend * Math.abs(labels[row])),
      weights: anyWeights(random, rows),
      pairs: floats(random.chance(0.8) ? 2 * rows : 0, () => 7),
      loss: [7],
    }, { tolerances: { ...CANCELLING, loss: { relative: 1e-12, absolute: 1e-12 } } });
  });
});

test.each(["pairwise", "ndcg", "map"].flatMap((metric) => [[metric, "topk"], [metric, "mean"]]))(
  "rankGradients weighs %s pairs by %s as swapping them would",
  (metric, method) => {
    forSizes({ large: [600], runs: 8 }, (rows, random) => {
      // Scores that lie hundreds apart take another path, since their odds would overflow.
      const spread = random.pick([0, 1, 1, 1, 200]);
      expectTwin("rankGradients", rankGradients, {
        metric,
        groups: anyGroups(random, rows),
        margins: floats(rows, () => spread && spread * anyScore(random)),
        labels: floats(
          rows,
          () => random.chance(0.3) ? 0 : random.integer(0, metric === "map" ? 1 : 4),
        ),
        method,
        count: random.pick(method === "topk" ? [1, 5, 32] : [1, 3]),
        draw: { seed: random.integer(0, 99), purpose: "pairs", round: random.integer(0, 9) },
        firstRow: random.integer(0, 999),
        exponentialGain: random.chance(),
        normalizeGroups: random.chance(),
        normalizeScores: random.chance(),
        weightScale: random.real(0.5, 2),
        pairs: floats(2 * rows, () => 7),
      }, { tolerances: CANCELLING });
    });
  },
);

test.each([
  { loss: "logistic", outputs: 1, margins: [800, 800], hessians: [1e-16, 0] },
  { loss: "softmax", outputs: 2, margins: [800, 0, 800, 0], hessians: [1e-16, 0, 1e-16, 0] },
])("a saturated $loss row keeps a hessian of 1e-16 unless it has no weight", (call) => {
  const rows = { rows: 2, labels: [1, 1], weights: [1, 0] };
  const { pairs } = runEverywhere("gradients", {
    ...call,
    ...rows,
    pairs: new Float32Array(2 * call.margins.length),
  });
  expect(pairs.filter((_, i) => i % 2 === 1)).toEqual(new Float32Array(call.hessians));
});

const INPUTS = {
  sigmoid: anyValue,
  exp: anyValue,
  log: anyValue,
  step: anyValue,
  sort: anyMargin,
  expectiles: anyMargin,
  softmax: anyMargin,
  argmax: (random) => random.pick([-Infinity, -1, 0, 1, 1, Infinity]),
};

test.each(Object.keys(INPUTS))("transform computes %s to the last float32 place", (name) => {
  forSizes({ large: [33_001] }, (rows, random) => {
    const columns = rows > 9000 ? 2 : random.integer(1, 9);
    expectTwin("transform", twins.transform, {
      function: name,
      columns,
      input: floats(rows * columns, () => INPUTS[name](random)),
      output: floats(name === "argmax" ? rows : rows * columns, () => 7),
    }, { tolerances: { output: ONE_FLOAT } });
  });
});

test.each(["sigmoid", "softmax"])("transform can write %s over its input", (name) => {
  const random = new Random(1);
  const input = floats(3 * 37, () => anyMargin(random));
  const call = { function: name, columns: 3, input, output: input };
  const { output } = runEverywhere("transform", call);
  for (const { kernels } of BUILDS) {
    const args = argsOf("transform", call);
    kernels.transform({ ...args, output: args.input });
    expect(args.input).toEqual(output);
  }
});
