import { expect, test } from "vitest";
import { layOut } from "../../core/score/lay_out.ts";
import { TREE_WORDS } from "../../core/score/layout.ts";
import { LANE_WORDS, UNPADDED } from "../../core/score/padded_trees.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random, range, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyForest, anyTree } from "./forests.ts";
import { anyBlock, anyValue } from "./inputs.ts";
import { score, scoreRow } from "./twins/score.ts";

const OUTPUTS = ["margin", "leaf"];

function expectScores(members, given: object): void {
  expectTwin("score", (args) => score(members, args), { forest: layOut(members).words, ...given });
}

test.each(
  OUTPUTS.flatMap((output) =>
    ["dense", "column-major", "sparse"].map((layout) => ({ output, layout }))
  ),
)("score gives each row of a $layout block its $output", ({ output, layout }) => {
  forSizes({ large: [3, 4, 64, 256, 2051], runs: 10 }, (rows, random) => {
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
