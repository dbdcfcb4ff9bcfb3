import { expect, test } from "vitest";
import { BUILDS } from "../support/builds.ts";
import { argsOf } from "../support/kernel_args.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyValue, anyWeights } from "./inputs.ts";
import * as twins from "./twins/objective.ts";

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
  logit: (random) => random.chance(0.1) ? random.pick([0, 1, 0.5, -1, 2, NaN]) : random.next(),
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
