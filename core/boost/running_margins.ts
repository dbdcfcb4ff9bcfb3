import type { Features } from "../data/features.ts";
import type { WeightedTree } from "../model/model.ts";
import { layOut } from "../score/lay_out.ts";
import { score } from "../score/scorer.ts";

/** The margins of one dataset as a model grows. They always have the bits that `predict` gives. */
export class RunningMargins {
  #values: Float32Array;
  #trees: readonly WeightedTree[] = [];

  /** `base` makes the margins before any tree. */
  constructor(
    private readonly features: Features,
    private readonly base: () => Float32Array,
    private readonly threads: number,
  ) {
    this.#values = base();
  }

  /** Row-major margins under `trees`. Only trees that are new since the last call are scored. */
  under(trees: readonly WeightedTree[]): Float32Array {
    if (this.#trees.some((weighted, i) => weighted !== trees[i])) {
      this.#values = this.base();
      this.#trees = [];
    }
    const added = trees.slice(this.#trees.length);
    if (added.length > 0) score(layOut(added), this.features, "margin", this.#values, this.threads);
    this.#trees = trees;
    return this.#values;
  }

  /** Records that the caller has added these trees to the margins itself. */
  include(added: readonly WeightedTree[]): void {
    this.#trees = [...this.#trees, ...added];
  }
}
