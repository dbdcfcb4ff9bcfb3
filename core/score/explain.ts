/** SHAP values; see zig/explain/. */
import { kernels } from "../../ffi/kernels.ts";
import { DataError } from "../base/errors.ts";
import type { Features } from "../data/features.ts";
import type { Model } from "../model/model.ts";
import { breadthFirst, LEAF } from "../model/tree.ts";
import { type Layout, NODE_WORDS } from "./layout.ts";
import { forEachBlock, resultArray } from "./scorer.ts";

/** The cover of each node, in the order of the layout. */
export function coversOf({ rounds }: Model, layout: Layout): Float32Array {
  const covers = new Float32Array(layout.nodes.length / NODE_WORDS);
  let at = 0;
  rounds.flat().forEach(({ tree }, index) => {
    const root = at;
    for (const node of breadthFirst(tree)) covers[at++] = tree.cover[node];
    const own = covers.subarray(root, at);
    if (
      own.every((cover) => cover >= 0 && cover < Infinity) && (own[0] > 0 || tree.left[0] === LEAF)
    ) return;
    throw new DataError(
      `SHAP needs the cover of each node, and tree ${index} has none that is valid. Compiled ` +
        "forests and dumps without statistics do not keep it: explain the original model.",
      { code: "unsupported_model" },
    );
  });
  return covers;
}

/** For each row and output: a value for each feature and then the bias, or a square of that size. */
export function explain(
  { words: forest }: Layout,
  covers: Float32Array,
  features: Features,
  baseMargins: Float32Array,
  options: { interactions: boolean; outputs: number; threads: number },
): Float32Array {
  const cells = (features.columns + 1) ** (options.interactions ? 2 : 1);
  const out = resultArray(features.rows, options.outputs * cells);
  baseMargins.forEach((margin, i) => out[(i + 1) * cells - 1] = margin);
  forEachBlock(features, out, (args) => kernels().explain({ ...args, ...options, forest, covers }));
  return out;
}
