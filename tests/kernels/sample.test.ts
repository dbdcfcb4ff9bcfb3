import { expect, test } from "vitest";
import * as twins from "./twins/sample.ts";
import { SYMBOLS } from "../../ffi/symbols.ts";
import { expectClose, sum } from "../support/arrays.ts";
import { forSizes } from "../support/property.ts";
import { range } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyPairs } from "./inputs.ts";
import { totalOf } from "./twins/metric.ts";

function anyDraw(random) {
  return {
    seed: random.pick([0, -1, 42, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER]),
    purpose: random.pick(SYMBOLS.draw.draw.purpose),
    round: random.integer(0, 1000),
    tree: random.integer(0, 9),
    place: random.integer(0, 2 ** 33),
  };
}

test("the twin's hash gives the published first output of SplitMix64", () => {
  expect(twins.splitMix(0n)).toBe(0xe220a8397b1dcdafn);
});

test.each([
  ["uniform", {}],
  // The two logarithms may each be off by a few units in the last place.
  ["exponential", { out: { relative: 1e-15 } }],
])("draw gives %s numbers from the hash of their purpose and index", (distribution, tolerances) => {
  forSizes({ large: [1001], runs: 30, small: 40 }, (count, random) => {
    const given = { draw: anyDraw(random), distribution, out: new Float64Array(count) };
    expectTwin("draw", twins.draw, given, { tolerances });
  });
});

test.each([{ seed: 1 }, { purpose: "dropout" }, { round: 1 }, { tree: 1 }, { place: 1 }])(
  "the draw of %j is uniform, and independent of the draw next to it",
  (draw) => {
    const out = new Float64Array(6400);
    const [a, b] = [{}, draw].map((draw) => runEverywhere("draw", { draw, out }).out);
    const cells = new Array(64).fill(0);
    a.forEach((value, i) => cells[8 * Math.floor(8 * value) + Math.floor(8 * b[i])]++);
    // Chi-squared with 63 degrees of freedom is above 114 once in 10,000 times.
    expect(sum(cells.map((count) => (count - 100) ** 2 / 100))).toBeLessThan(114);
  },
);

test("sumMagnitudes sums those below the threshold, and counts the others", () => {
  forSizes({ large: [40_001], runs: 20 }, (rows, random) => {
    const pairs = anyPairs(random, rows * random.integer(1, 3));
    const sizes = twins.magnitudes({ rows, pairs });
    const threshold = random.pick([0.5, Infinity, random.pick(sizes) ?? 0]);
    const given = { rows, pairs, threshold, totals: new BigInt64Array(2 * 2048) };
    const { totals } = runEverywhere("sumMagnitudes", given);
    const below = sizes.filter((size) => size < threshold);
    // Each term is rounded to 31 significant bits.
    expectClose([totalOf(totals.subarray(0, 2048))], [sum(below)], { relative: 2 ** -31 });
    expect(totalOf(totals.subarray(2048))).toBe(rows - below.length);
  });
});

test.each([
  ["at a fixed rate", (random) => ({ rate: random.pick([0.1, 0.5, 1]) })],
  ["by magnitude, and divides by the chance", (random) => ({ threshold: random.real(0.2, 3) })],
])("sampleRows keeps whole rows %s", (_, chance) => {
  forSizes({ large: [33_001], runs: 20 }, (rows, random) => {
    const pairs = anyPairs(random, rows * random.integer(1, 3));
    expectTwin("sampleRows", twins.sampleRows, {
      draw: anyDraw(random),
      firstRow: random.pick([0, 977, 2 ** 32 + 5]),
      rows,
      pairs,
      out: pairs.map(() => 7),
      ...chance(random),
    });
  });
});

test("sampleRows picks the same rows however calls divide them", () => {
  const pairs = range(600).map((i) => i + 1);
  const sampled = (firstRow, end) => {
    const part = pairs.slice(2 * firstRow, 2 * end);
    const given = { firstRow, rows: end - firstRow, pairs: part, out: part, rate: 0.5 };
    return [...runEverywhere("sampleRows", given).out];
  };
  expect([...sampled(0, 111), ...sampled(111, 300)]).toEqual(sampled(0, 300));
});

test("roundGradients rounds by the hash of each row's number among all workers", () => {
  forSizes({ large: [70_001], runs: 20 }, (rows, random) => {
    const pairs = anyPairs(random, rows);
    expectTwin("roundGradients", twins.roundGradients, {
      draw: anyDraw(random),
      firstRow: random.pick([0, 977, 2 ** 32 + 5]),
      pairs,
      scale: { gradient: 2 ** random.integer(1, 16), hessian: 2 ** random.integer(1, 16) },
      out: pairs.map(() => 7),
    });
  });
});

test("roundGradients goes to either neighbour, and keeps the mean", () => {
  const rows = 40_000;
  const pairs = range(2 * rows).map((i) => i % 2 ? 0.01 : -0.3);
  const given = { pairs, scale: { gradient: 4, hessian: 2 }, out: pairs };
  const { out } = runEverywhere("roundGradients", given);
  [[-0.5, -0.25], [0, 0.5]].forEach(([below, above], part) => {
    const values = out.filter((_, i) => i % 2 === part);
    expect(new Set(values)).toEqual(new Set([below, above]));
    const deviation = Math.sqrt((pairs[part] - below) * (above - pairs[part]) / rows);
    expect(Math.abs(sum([...values]) / rows - pairs[part])).toBeLessThan(4 * deviation);
  });
});
