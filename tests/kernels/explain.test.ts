import { test } from "vitest";
import { breadthFirst } from "../../core/model/tree.ts";
import { layOut } from "../../core/score/lay_out.ts";
import { forSizes } from "../support/property.ts";
import { floats, Random } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyForest } from "./forests.ts";
import { anyBlock } from "./inputs.ts";
import { explain } from "./twins/explain.ts";

function expectShapley(random: Random, { members, outputs }, block, interactions: boolean): void {
  const cells = (block.columns + 1) ** (interactions ? 2 : 1);
  expectTwin("explain", (args) => explain(members, args), {
    forest: layOut(members).words,
    covers: members.flatMap(({ tree }) => breadthFirst(tree).map((node) => tree.cover[node])),
    block,
    absent: random.pick([NaN, 0]),
    interactions,
    outputs,
    out: floats(block.rows * outputs * cells, () => random.next()),
  }, { tolerances: { out: { absolute: 1e-5 } } });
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
  expectShapley(random, { members, outputs: 1 }, anyBlock(random, 2, 3, "dense"), true);
});
