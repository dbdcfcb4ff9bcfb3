import { test } from "vitest";
import * as twins from "./twins/sums.ts";
import { forSizes } from "../support/property.ts";
import { floats, range, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyNodes, anyPage, anyPairs, anyScale, PAGE_LAYOUTS } from "./inputs.ts";

/** Old contents, which show whether a kernel clears, adds or leaves alone. */
function usedPool(random, length: number): BigInt64Array {
  const halves = new Int32Array(2 * length);
  for (let i = 0; i < halves.length; i++) halves[i] = random.integer(-(2 ** 28), 2 ** 28);
  return new BigInt64Array(halves.buffer);
}

test("gradientRange raises the largest magnitudes, and a NaN outranks all", () => {
  forSizes({ large: [32_768, 170_001], runs: 40 }, (rows, random) => {
    const pairs = floats(2 * rows, () => random.real(-1, 1));
    const outlier = random.pick([-5, 5, -Infinity, NaN]);
    if (rows > 0) pairs[random.chance() ? 2 * rows - 1 : random.integer(0, 2 * rows - 1)] = outlier;
    const largest = [random.pick([0, 2]), random.pick([0, 2])];
    expectTwin("gradientRange", twins.gradientRange, { pairs, largest });
  });
});

test("sumGradients adds the exact sum of the rounded pairs", () => {
  forSizes({ large: [32_768, 140_001] }, (rows, random) => {
    expectTwin("sumGradients", twins.sumGradients, {
      pairs: anyPairs(random, rows),
      scale: anyScale(random),
      sum: [-5n, 9n],
    });
  });
});

function expectHistograms(random, page, count: number, given = {}): void {
  const { order, spans } = anyNodes(random, page.rows, count + 1);
  const places = random.permutation(count + 1);
  // One node is left out, as the sibling that is found by subtraction is.
  const built = random.permutation(count + 1).slice(1);
  expectTwin("histograms", twins.histograms, {
    page,
    pairs: anyPairs(random, page.rows),
    scale: anyScale(random),
    order,
    nodes: built.flatMap((node) => [...spans[node], places[node]]),
    pool: usedPool(random, 2 * (count + 1) * page.offsets.at(-1)),
    clear: random.chance(),
    ...given,
  });
}

const ROW_MAJOR = PAGE_LAYOUTS.filter(({ layout }) => layout !== "transposed");

test.each(ROW_MAJOR)("histograms sum each node's rows ($layout, $cellBytes bytes)", (form) => {
  // A thread gets a share of a node only where its rows outweigh the bins of a histogram.
  const sizes = form.cellBytes === 4 ? { large: [30_001], runs: 1 } : { large: [9001, 12_002] };
  forSizes(sizes, (rows, random) => {
    const page = anyPage(random, rows, rows > 1000 ? 11 : random.integer(1, 9), form);
    expectHistograms(random, page, random.integer(1, form.cellBytes === 4 ? 2 : 12));
  });
});

test.each([7, 8, 14, 15, 63, 64, 130, 1300])(
  "histograms cover all of %i dense features",
  (features) => {
    forSizes({ large: [Math.ceil(90_000 / features)], runs: 2, small: 20 }, (rows, random) => {
      expectHistograms(random, anyPage(random, rows, features, PAGE_LAYOUTS[0]), 3);
    });
  },
);

test.each([1, 8, 16])("histograms of %i-bit pairs are exact, also when all are largest", (bits) => {
  forSizes({ large: [40_001], runs: 0 }, (rows, random) => {
    const page = anyPage(random, rows, 9, PAGE_LAYOUTS[0]);
    // All rows share a bin of the first feature, so its sums are as large as any can be.
    for (let row = 0; row < rows; row++) page.cells[9 * row] = 0;
    const most = 2 ** bits;
    const anyStep = (i) => random.integer(i % 2 ? 0 : -most, most) / most;
    for (const value of [anyStep, () => 1, (i) => i % 2 ? 1 : -1]) {
      expectHistograms(random, page, 1, {
        pairs: floats(2 * rows, value),
        scale: { gradient: 2 ** 44, hessian: 2 ** 30 },
        grid: { bits, scale: { gradient: most, hessian: most } },
        order: range(rows),
        nodes: [0, rows, 1],
      });
    }
  });
});

test("subtractHistograms takes each child from its parent", () => {
  forSizes({ large: [16_384, 57_001] }, (size, random) => {
    const count = size > 1000 ? 3 : random.integer(0, 4);
    const places = random.permutation(2 * count + 1);
    expectTwin("subtractHistograms", twins.subtractHistograms, {
      pool: usedPool(random, places.length * size),
      size,
      pairs: times(2 * count, (i) => places[i]),
    });
  });
});
