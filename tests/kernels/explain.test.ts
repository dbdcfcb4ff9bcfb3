import { expect, test } from "vitest";
import { breadthFirst } from "../../core/model/tree.ts";
import { layOut } from "../../core/score/lay_out.ts";
import { sameBits } from "../support/arrays.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random, range, times } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyForest } from "./forests.ts";
import { anyBlock, anyValue } from "./inputs.ts";
import { explain } from "./twins/explain.ts";

/** The batches of one output, each with the trees that it covers. */
function batchesOf(members, output: number) {
  const forest = layOut(members).words;
  const covers = members.flatMap(({ tree }) => breadthFirst(tree).map((node) => tree.cover[node]));
  const batches = [];
  for (let first = 0; first < members.length;) {
    const given = { forest, covers, output, first, found: [0, 0] };
    const [words, next] = runEverywhere("planTrees", given).found;
    const { plans } = runEverywhere("planTrees", { ...given, plans: new Uint32Array(words) });
    batches.push({ forest, plans, output, trees: members.slice(first, next) });
    first = next;
  }
  return batches;
}

function expectShapley(random: Random, { members, outputs }, block, interactions: boolean): void {
  const cells = (block.columns + 1) ** (interactions ? 2 : 1);
  for (const batch of range(outputs).flatMap((output) => batchesOf(members, output))) {
    expectTwin("explain", (args) => explain(batch.trees, args), {
      ...batch,
      block,
      absent: random.pick([NaN, 0]),
      interactions,
      outputs,
      out: floats(block.rows * outputs * cells, () => random.next()),
    }, { tolerances: { out: { absolute: 1e-5 } } });
  }
}

test.each(
  ["contributions", "interactions"].flatMap((kind) =>
    ["dense", "sparse"].map((layout) => ({ kind, layout }))
  ),
)("explain gives the exact $kind of a $layout block", ({ kind, layout }) => {
  forSizes({ large: [32, 33, 130], runs: 16, small: 8 }, (rows, random) => {
    // With so few columns, most paths split on one several times.
    const columns = random.integer(1, rows > 8 ? 4 : 7);
    const forest = anyForest(random, columns, random.integer(0, 4));
    const block = anyBlock(random, rows, columns, layout);
    expectShapley(random, forest, block, kind === "interactions");
  });
});

test.each([false, true])("a path of 60 splits is explained (interactions: %s)", (interactions) => {
  const random = new Random(1);
  const forest = anyForest(random, 9, 2, { depth: 60, splits: 60 });
  expectShapley(random, forest, anyBlock(random, 3, 9, "dense"), interactions);
});

test("a forest too large for one batch of plans is explained", () => {
  const random = new Random(1);
  const [small] = anyForest(random, 3, 1, { depth: 9, splits: 511, leafSize: 1 }).members;
  const members = new Array(70).fill({ ...small, output: 0, weight: 1 / 64 });
  expect(batchesOf(members, 0).length).toBeGreaterThan(1);
  expectShapley(random, { members, outputs: 1 }, anyBlock(random, 2, 3, "dense"), true);
});

// A path of n distinct features takes n / 2 points, and a single row takes them four at a time.
test.each([1, 3, 6, 8, 10, 14, 18, 40])(
  "a row of trees of depth %i has the same bits alone as among 32",
  (depth) => {
    const random = new Random(depth);
    const columns = 60;
    const { members, outputs } = anyForest(random, columns, 6, { depth, splits: 90 });
    const values = times(32 * columns, () => anyValue(random));
    const width = outputs * (columns + 1);
    const [batch] = batchesOf(members, members[0].output);
    const contributions = (first: number, rows: number): Float32Array =>
      runEverywhere("explain", {
        ...batch,
        block: {
          rows,
          columns,
          values: values.slice(first * columns),
          rowStride: columns,
          columnStarts: range(columns),
        },
        outputs,
        out: new Float32Array(rows * width),
      }).out;
    const together = contributions(0, 32);
    expect(together.filter(Boolean).length).toBeGreaterThan(32);
    for (const [first, rows] of [[0, 1], [1, 2], [9, 3], [28, 4]]) {
      const expected = together.slice(first * width, (first + rows) * width);
      expect(sameBits(contributions(first, rows), expected)).toBe(true);
    }
  },
);
