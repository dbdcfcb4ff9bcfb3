/** What explaining a model needs that does not depend on the row; see zig/explain/plan.zig. */
import { kernels, NONE } from "../../ffi/kernels.ts";
import { MIB } from "../base/context.ts";
import { DataError } from "../base/errors.ts";
import type { Model } from "../model/model.ts";
import { breadthFirst, LEAF } from "../model/tree.ts";
import { type Layout, NODE_WORDS, TREE_WORDS } from "./layout.ts";

/** Consecutive trees of one output, from tree `first` on, whose plans take `words`. */
interface Batch {
  readonly output: number;
  readonly first: number;
  readonly words: number;
  readonly kept?: Uint32Array;
}

/** The plans of a model's trees. Those beyond `keptBytes` are made again at each use. */
export class ShapPlans {
  readonly #covers: Float32Array;
  readonly #batches: Batch[] = [];

  constructor(
    model: Pick<Model, "rounds" | "outputs">,
    readonly layout: Layout,
    keptBytes: number = 128 * MIB,
  ) {
    this.#covers = coversOf(model, layout);
    let bytes = 0;
    for (let output = 0; output < model.outputs; output++) {
      for (let first = 0; first < layout.trees.length / TREE_WORDS;) {
        const [words, next] = this.#plan(output, first, NONE.u32);
        const batch = { output, first, words };
        bytes += 4 * words;
        if (words > 0) {
          this.#batches.push(bytes <= keptBytes ? { ...batch, kept: this.#write(batch) } : batch);
        }
        first = next;
      }
    }
  }

  *batches(): Iterable<{ output: number; plans: Uint32Array }> {
    for (const batch of this.#batches) {
      yield { output: batch.output, plans: batch.kept ?? this.#write(batch) };
    }
  }

  #write({ output, first, words }: Batch): Uint32Array {
    const plans = new Uint32Array(words);
    this.#plan(output, first, plans);
    return plans;
  }

  /** Gives the words of the batch, and the tree that the next one starts from. */
  #plan(output: number, first: number, plans: Uint32Array): Float64Array {
    const found = new Float64Array(2);
    kernels().planTrees({
      forest: this.layout.words,
      covers: this.#covers,
      output,
      first,
      plans,
      found,
    });
    return found;
  }
}

/** The cover of each node, in the order of the layout. */
function coversOf({ rounds }: Pick<Model, "rounds">, layout: Layout): Float32Array {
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
