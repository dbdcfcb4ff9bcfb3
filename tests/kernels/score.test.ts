import { expect, test } from "vitest";
import { blankTree } from "../../core/model/tree.ts";
import { layOut } from "../../core/score/lay_out.ts";
import { TREE_WORDS } from "../../core/score/layout.ts";
import { LANE_WORDS, UNPADDED } from "../../core/score/padded_trees.ts";
import { slicesOf } from "../../core/score/slices.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random, range, times } from "../support/random.ts";
import { expectTwin, runEverywhere } from "../support/run_kernel.ts";
import { anyForest, anyTree } from "./forests.ts";
import { anyBlock, anyValue } from "./inputs.ts";
import { score, scoreRow } from "./twins/score.ts";

const OUTPUTS = ["margin", "leaf"];

/** Scores both with and without the tables of the sliced path. */
function expectScores(members, given: object): void {
  const layout = layOut(members);
  for (const slices of [[], slicesOf(layout).words]) {
    expectTwin("score", (args) => score(members, args), { forest: layout.words, slices, ...given });
  }
}

test.each(
  OUTPUTS.flatMap((output) =>
    ["dense", "column-major", "sparse"].map((layout) => ({ output, layout }))
  ),
)("score gives each row of a $layout block its $output", ({ output, layout }) => {
  forSizes({ large: [3, 4, 64, 256, 512, 513, 2051], runs: 10 }, (rows, random) => {
    const columns = random.integer(1, 12);
    const { members, outputs } = anyForest(random, columns, random.pick([0, 1, 5, 12, 20]));
    expectScores(members, {
      block: anyBlock(random, rows, columns, layout),
      absent: random.pick([NaN, 0]),
      output,
      out: floats(rows * (output === "leaf" ? members.length : outputs), () => random.next()),
    });
  });
});

test.each(range(12))("trees of depth %i score alike among trees of the general path", (depth) => {
  const random = new Random(depth);
  const shapes = [{ splits: 0 }, { splits: 30 }, { splits: 511 }, { depth: 3, categorical: 1 }];
  const members = times(12, (i) => (
    { tree: anyTree(random, 6, { depth, ...shapes[i % 4] }), output: i % 3, weight: 1 }
  ));
  const { trees } = layOut(members);
  const padded = members.map((_, i) => trees[TREE_WORDS * i + 4] !== UNPADDED);
  expect(padded).toEqual(members.map((_, i) => i % 4 < 3));
  expectScores(members, { block: anyBlock(random, 700, 6, "dense"), out: new Float32Array(2100) });
});

test.each([1, 15, 16, 127, 128, 254, 255, 256, 510, 511, 800])(
  "a feature with %i thresholds scores values on, between and beyond them",
  (count) => {
    const random = new Random(count);
    // Infinity is the last threshold, so it falls at each edge of a lane of 255.
    const finite = times(Math.max(count - 2, 0), (i) => i === 3 ? -0 : i - 3);
    const thresholds = [-Infinity, ...finite, Infinity].slice(-count);
    const members = [...thresholds, ...times(4, () => Infinity)].map((value) => (
      { tree: anyTree(random, 1, { depth: 1, threshold: () => value }), output: 0, weight: 1 }
    ));
    expect(layOut(members).lanes.length / LANE_WORDS).toBe(Math.ceil(count / 255));
    const values = [NaN, 0, -1e-45, -3e38, 3e38, ...thresholds, ...finite.map((it) => it + 0.5)];
    const block = { rows: values.length, columns: 1, values, rowStride: 1, columnStarts: [0] };
    expectScores(members, { block, out: new Float32Array(values.length) });
  },
);

test("the nodes of one tree can read different lanes of a feature", () => {
  const random = new Random(1);
  const shape = { depth: 7, splits: 127, threshold: () => random.integer(-400, 400) / 8 };
  const members = times(20, () => ({ tree: anyTree(random, 2, shape), output: 0, weight: 1 }));
  expect(layOut(members).lanes.length / LANE_WORDS).toBeGreaterThan(4);
  expectScores(members, { block: anyBlock(random, 999, 2, "dense"), out: new Float32Array(999) });
});

test.each([127, 128])("trees of %i splits score codes at the edges of any set", (splits) => {
  const random = new Random(splits);
  const odd = [NaN, -0, -1e-45, -1, 0.5, 255.9, 2 ** 24, 2 ** 31, Infinity, -Infinity];
  const values = [...range(300), ...odd];
  const members = [1, 32, 33, 128, 129, 255, 256, 257].map((size) => {
    const tree = anyTree(random, 2, { depth: 9, splits, categorical: 0.8 });
    for (const node of tree.categories.keys()) {
      tree.categories.set(node, range(size).filter((code) => code === size - 1 || random.chance()));
    }
    return { tree, output: 0, weight: 1 };
  });
  const rows = 4 * values.length;
  const cells = times(rows, (row) => [values[row % values.length], random.pick(values)]).flat();
  const block = { rows, columns: 2, values: cells, rowStride: 2, columnStarts: [0, 1] };
  expectScores(members, { block, out: new Float32Array(rows) });
});

test.each([7, 8, 9, 64, 65, 256, 257, 512, 513, 4097, 2 ** 16])(
  "a row finds its leaf among %i",
  (leaves) => {
    // Split i halves a range of whole numbers, so that the value v reaches the v-th leaf.
    const tree = blankTree(2 * leaves - 1, 1);
    const ranges = [[0, leaves]];
    for (let node = 0; node < ranges.length; node++) {
      const [low, high] = ranges[node];
      tree.values[node] = low;
      if (high - low === 1) continue;
      const middle = tree.threshold[node] = (low + high) >> 1;
      [tree.left[node], tree.right[node], tree.feature[node]] = [
        ranges.length,
        ranges.length + 1,
        0,
      ];
      ranges.push([low, middle], [middle, high]);
    }
    const rows = Math.min(leaves, 1100);
    const values = times(rows, (row) => Math.round(row * (leaves - 1) / (rows - 1)));
    const layout = layOut([{ tree, output: 0, weight: 1 }]);
    const { out } = runEverywhere("score", {
      forest: layout.words,
      slices: slicesOf(layout).words,
      block: { rows, columns: 1, values, rowStride: 1, columnStarts: [0] },
      out: new Float32Array(rows),
    });
    expect([...out]).toEqual(values);
  },
);

test("sets of a few codes far apart hold those codes alone", () => {
  const random = new Random(1);
  const codes = [0, 127, 128, 1000, 4095, 4096, 70_000];
  const members = times(6, () => {
    const tree = anyTree(random, 2, { depth: 5, splits: 20, categorical: 0.8 });
    for (const node of tree.categories.keys()) {
      tree.categories.set(
        node,
        codes.filter(() => random.chance()),
      );
    }
    return { tree, output: 0, weight: 1 };
  });
  const values = times(
    1200,
    () => random.pick(codes) + random.pick([0, 0, 0, -1, 1, 128, 256, NaN]),
  );
  const block = { rows: 600, columns: 2, values, rowStride: 2, columnStarts: [0, 1] };
  expectScores(members, { block, out: new Float32Array(600) });
});

test("rows that reach their leaves at very different depths all finish", () => {
  const random = new Random(1);
  const { members, outputs } = anyForest(random, 30, 12, { depth: 40, splits: 400 });
  const out = new Float32Array(500 * outputs);
  expectScores(members, { block: anyBlock(random, 500, 30, "dense"), out });
});

test.each(OUTPUTS)("scoreRow gives one row its %s", (output) => {
  forSizes({ large: [7, 8, 9, 16], runs: 30, small: 30 }, (trees, random) => {
    const columns = random.integer(1, 12);
    const shape = random.pick([{}, {}, { categorical: 0 }, { depth: 30, splits: 300 }]);
    const { members, outputs } = anyForest(random, columns, trees, shape);
    const { words, features } = layOut(members);
    const values = floats(columns, () => anyValue(random));
    expectTwin("scoreRow", (args) => scoreRow(members, values, args), {
      forest: words,
      inputs: Array.from(features, (feature) => values[feature]),
      output,
      out: floats(output === "leaf" ? trees : outputs, () => random.next()),
    });
  });
});
