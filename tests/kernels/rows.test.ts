import { test } from "vitest";
import { forSizes } from "../support/property.ts";
import { floats, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyNodes, anyPage, PAGE_LAYOUTS } from "./inputs.ts";
import * as twins from "./twins/rows.ts";

function expectPartition(random, page, order, spans): void {
  const categories = times(12, () => random.integer(0, 2 ** 32 - 1));
  const splits = spans.flatMap((span) => {
    const feature = random.integer(0, page.offsets.length - 2);
    const bins = page.offsets[feature + 1] - page.offsets[feature] - 1;
    const bin = random.chance(0.2) ? random.pick([0, bins]) : random.integer(0, bins);
    const set = random.chance(0.4) ? [random.integer(0, 3), random.integer(1, 9)] : [0, 0];
    return [...span, feature, bin, random.integer(0, 1), ...set];
  });
  const given = { page, splits, categories, order, spare: order, middles: spans.map(() => 7) };
  expectTwin("partition", twins.partition, given, { view: (args) => ({ ...args, spare: 0 }) });
}

test.each(PAGE_LAYOUTS)(
  "partition moves left rows before right rows, both rising ($layout, $cellBytes bytes)",
  (form) => {
    forSizes({ large: [50_001] }, (rows, random) => {
      const page = anyPage(random, rows, rows > 1000 ? 2 : random.integer(1, 7), form);
      const { order, spans } = anyNodes(random, rows, rows > 1000 ? 2 : random.integer(1, 9));
      expectPartition(random, page, order, spans.filter(() => rows > 1000 || random.chance(0.8)));
    });
  },
);

test("partition handles a node that ends at, or just past, the end of a chunk", () => {
  forSizes({ large: [16_384, 16_385, 32_768], runs: 0 }, (rows, random) => {
    const { order, spans } = anyNodes(random, rows, 1);
    expectPartition(random, anyPage(random, rows, 1, PAGE_LAYOUTS[0]), order, spans);
  });
});

test("addLeaves adds each leaf's values to its rows, and resets the order", () => {
  forSizes({ large: [32_768, 140_001], runs: 20 }, (rows, random) => {
    const { order, spans } = anyNodes(random, rows, random.integer(1, 20));
    const [firstOutput, targets] = [random.integer(0, 1), random.integer(1, 3)];
    const outputs = firstOutput + targets + random.integer(0, 1);
    expectTwin("addLeaves", twins.addLeaves, {
      order,
      leaves: spans.flat(),
      values: floats(spans.length * targets, () => random.real(-1, 1)),
      margins: floats(rows * outputs, () => random.real(-1, 1)),
      outputs,
      firstOutput,
      nextOrder: new Uint32Array(rows).fill(7),
    });
  });
});
