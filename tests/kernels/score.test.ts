import { test } from "vitest";
import { layOut } from "../../core/model/layout.ts";
import { blankTree } from "../../core/tree/tree.ts";
import { forSizes } from "../support/property.ts";
import { floats, range, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyBlock, anyValue } from "./inputs.ts";
import { score } from "./twins/score.ts";

/** Splits leaves in any order, so node numbers do not follow the levels. */
function anyTree(random, columns: number, leafSize: number) {
  const splits = random.pick([0, 1, 5, 20, 70]);
  const categorical = random.pick([0, 0.3]);
  const tree = blankTree(2 * splits + 1, leafSize);
  tree.values.set(floats(tree.values.length, () => random.real(-1, 1)));
  const leaves = [0];
  for (let next = 1; next < 2 * splits; next += 2) {
    const [node] = leaves.splice(random.integer(0, leaves.length - 1), 1);
    leaves.push(tree.left[node] = next, tree.right[node] = next + 1);
    tree.feature[node] = random.integer(0, columns - 1);
    tree.threshold[node] = anyValue(random) || 0;
    tree.defaultLeft[node] = random.integer(0, 1);
    if (random.chance(categorical)) {
      tree.categories.set(node, range(random.pick([0, 4, 32, 45])).filter(() => random.chance()));
    }
  }
  return tree;
}

test.each(
  ["margin", "leaf"].flatMap((output) =>
    ["dense", "column-major", "sparse"].map((layout) => ({ output, layout }))
  ),
)("score gives each row of a $layout block its $output", ({ output, layout }) => {
  forSizes({ large: [64, 256, 2051], runs: 16 }, (rows, random) => {
    const columns = random.integer(1, 12);
    const leafSize = random.pick([1, 1, 3]);
    const outputs = leafSize + random.integer(0, 2);
    const members = times(rows > 1000 ? 9 : random.integer(0, 6), () => ({
      tree: anyTree(random, columns, leafSize),
      output: random.integer(0, outputs - leafSize),
      weight: 1,
    }));
    expectTwin("score", (args) => score(members, args), {
      forest: layOut(members).words,
      block: anyBlock(random, rows, columns, layout),
      absent: random.pick([NaN, 0]),
      output,
      out: floats(rows * (output === "leaf" ? members.length : outputs), () => random.next()),
    });
  });
});
