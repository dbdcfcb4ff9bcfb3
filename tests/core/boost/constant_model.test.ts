import { expect, test } from "vitest";
import { Dataset, train } from "../../../mod.ts";
import { floats, Random, range, times } from "../../support/random.ts";
import { sampleColumns } from "../../support/samples.ts";
import { onRanks } from "../../support/world.ts";

const x = range(100);
const step = (low: number, high: number) => x.map((it) => it < 50 ? low : high);
const each = (value: number) => times(100, () => value);

async function outcome(columns, params = {}, options = {}) {
  const data = Dataset.fromColumns(columns, { label: "y", weight: columns.w && "w" });
  const warnings: string[] = [];
  const onWarning = (message, { code }) =>
    void (code === "constant_model" && warnings.push(message));
  const { booster } = await train(data, params, { rounds: 30, threads: 1, onWarning, ...options });
  const predictions = booster.predict(data);
  return { warnings, ends: [predictions[0], predictions.at(-1)] };
}

test.each([
  [{ y: step(0, 1), w: each(0.01) }, /sum to only 1,.*Multiply the weights by 100\./, {
    y: step(0, 1),
    w: each(1),
  }],
  [{ y: step(1e-5, 2e-5) }, /from 0.00001 to 0.00002.*multiply them by 10000\./, {
    y: step(0.1, 0.2),
  }],
  [{ y: step(1e9 + 1, 1e9 + 20) }, /float32.*1000000020.*subtract 1000000000 /, { y: step(1, 20) }],
  [{ y: step(1e9, 1e9 + 128) }, /float32.*subtract 1000000000 /, { y: step(0, 128) }],
])(
  "a constant model comes with its cause, and a way out that works (%#)",
  async (given, message, mended) => {
    const { warnings, ends } = await outcome({ x, ...given });
    expect([warnings, ends[0]]).toEqual([[expect.stringMatching(message)], ends[1]]);
    expect(await outcome({ x, ...mended })).toEqual({
      warnings: [],
      ends: [expect.closeTo(mended.y[0], 2), expect.closeTo(mended.y[99], 2)],
    });
  },
);

test.each([
  [{ objective: "binary:logistic" }, { y: step(0, 1), w: each(0.01) }, /weights/],
  [{ objective: "multi:softprob" }, { y: x.map((it) => it / 34 | 0), w: each(0.01) }, /weights/],
  [{ min_child_weight: 0 }, { y: step(0, 100), w: each(1e-6) }, /weights/],
  [{ objective: "count:poisson" }, { y: step(1e-5, 2e-5) }, /labels/],
])("a nearly constant model of %o is noticed too", async (params, columns, cause) => {
  expect((await outcome({ x, ...columns }, params)).warnings).toEqual([
    expect.stringMatching(cause),
  ]);
});

const random = new Random(1);

test.each([
  ["ordinary data", sampleColumns(200), {}],
  ["constant labels", { x, y: each(3) }, {}],
  ["constant labels that are tiny", { x, y: each(1e-5) }, {}],
  ["constant labels that are large", { x, y: each(1e9) }, {}],
  ["constant labels with tiny weights", { x, y: each(1), w: each(0.01) }, {}],
  ["large labels that are far apart", { x, y: step(1e9 + 1, 2e9 + 1) }, {}],
  ["small weights that suffice", { x, y: step(0, 1), w: each(0.1) }, {}],
  ["tiny weights with limits to match", { x, y: step(0, 1), w: each(0.01) }, {
    min_child_weight: 0,
    lambda: 0,
  }],
  ["tiny labels whose scale does not matter", { x, y: step(1e-5, 2e-5) }, {
    objective: "reg:gamma",
  }],
  ["a feature that says nothing", { x: each(1), y: step(0, 1) }, {}],
  ["noise that gamma keeps out", { x, y: floats(100, () => random.real(0, 1)) }, { gamma: 100 }],
  ["a rate of 0", { x, y: step(0, 1), w: each(0.01) }, { eta: 0 }],
  ["too few rows to split", { x: [1, 2], y: [0, 1] }, { objective: "binary:logistic" }],
])("there is no alarm for %s", async (_, columns, params) => {
  expect((await outcome(columns, params)).warnings).toEqual([]);
});

test("workers judge the labels of all, though each has one value", async () => {
  const results = await onRanks(
    2,
    (communicator) =>
      outcome({ x: [communicator.rank], y: [[1e-5, 2e-5][communicator.rank]] }, {}, {
        communicator,
      }),
  );
  const warned = [expect.stringMatching(/from 0.00001 to 0.00002/)];
  expect(results.map(({ warnings }) => warnings)).toEqual([warned, warned]);
});
