import { test } from "vitest";
import * as twins from "./twins/rows.ts";
import { forSizes } from "../support/property.ts";
import { floats, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyNodes, anyPage, PAGE_LAYOUTS } from "./inputs.ts";
import { histogramBinsOf, indexOf } from "./twins/layouts.ts";

/** Moves each node to either half of the order. Its place in the other half holds old rows. */
function inHalves(random, { order, spans }) {
  const halves = new Uint32Array(2 * order.length);
  const moved = spans.map(([start, end]) => {
    const shift = random.pick([0, order.length]);
    halves.set(order.slice(start, end), start + shift);
    return [start + shift, end + shift];
  });
  return { order: halves, spans: moved };
}

function expectPartition(random, page, nodes): void {
  const { order, spans } = inHalves(random, nodes);
  const categories = times(12, () => random.integer(0, 2 ** 32 - 1));
  const splits = spans.flatMap((span) => {
    const feature = random.integer(0, page.offsets.length - 2);
    const bins = page.offsets[feature + 1] - page.offsets[feature] - 1;
    const bin = random.chance(0.2) ? random.pick([0, bins]) : random.integer(0, bins);
    const set = random.chance(0.4) ? [random.integer(0, 3), random.integer(1, 9)] : [0, 0];
    return [...span, feature, bin, random.integer(0, 1), ...set];
  });
  const given = { page, splits, categories, order, lefts: spans.map(() => 7) };
  expectTwin("partition", twins.partition, given);
}

const INDEXED = [1, 2, 4].map((cellBytes) => ({ layout: "sparse", cellBytes }));

test.each(INDEXED)("indexBins lists the rows of each bin ($cellBytes bytes)", (form) => {
  forSizes({ large: [3001], runs: 4 }, (rows, random) => {
    const page = withIndex(anyPage(random, rows, random.integer(1, 7), form));
    expectTwin("indexBins", twins.indexBins, {
      page: { ...page, transposed: page.transposed.fill(0xab) },
    });
  });
});

function withIndex(page) {
  return { ...page, transposed: indexOf(histogramBinsOf(page), page.offsets.at(-1)) };
}

test.each([...PAGE_LAYOUTS, ...INDEXED.map((form) => ({ ...form, indexed: true }))])(
  "partition moves left rows before right rows, both rising (%j)",
  (form) => {
    forSizes({ large: [50_001] }, (rows, random) => {
      const page = anyPage(random, rows, rows > 1000 ? 2 : random.integer(1, 7), form);
      const { order, spans } = anyNodes(random, rows, rows > 1000 ? 2 : random.integer(1, 9));
      const kept = spans.filter(() => rows > 1000 || random.chance(0.8));
      expectPartition(random, form.indexed ? withIndex(page) : page, { order, spans: kept });
    });
  },
);

test("partition handles a node that ends at, or just past, the end of a chunk", () => {
  forSizes({ large: [16_384, 16_385, 32_768], runs: 0 }, (rows, random) => {
    expectPartition(random, anyPage(random, rows, 1, PAGE_LAYOUTS[0]), anyNodes(random, rows, 1));
  });
});

test("addLeaves adds each leaf's values to its rows, and resets the order", () => {
  forSizes({ large: [32_768, 140_001], runs: 20 }, (rows, random) => {
    const { order, spans } = inHalves(random, anyNodes(random, rows, random.integer(1, 20)));
    const [firstOutput, targets] = [random.integer(0, 1), random.integer(1, 3)];
    const outputs = firstOutput + targets + random.integer(0, 1);
    expectTwin("addLeaves", twins.addLeaves, {
      order,
      leaves: spans.flat(),
      values: floats(spans.length * targets, () => random.real(-1, 1)),
      margins: floats(rows * outputs, () => random.real(-1, 1)),
      outputs,
      firstOutput,
    });
  });
});
