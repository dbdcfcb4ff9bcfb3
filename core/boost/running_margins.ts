import type { Features } from "../data/features.ts";
import type { WeightedTree } from "../model/model.ts";
import { layOut } from "../score/lay_out.ts";
import { score } from "../score/scorer.ts";

/** The margins of one dataset as a model grows. They always have the bits that `predict` gives. */
export class RunningMargins {
  #values: Float32Array;
  #trees: readonly WeightedTree[] = [];
  #scored = 0;

  /** `base` makes the margins before any tree. */
  constructor(
    private readonly features: Features,
    private readonly base: () => Float32Array,
    private readonly threads: number,
  ) {
    this.#values = base();
  }

  /**
   * Row-major margins under `trees`. A list may only grow: given the same one again, this scores
   * just the trees that are new.
   */
  under(trees: readonly WeightedTree[]): Float32Array {
    if (trees !== this.#trees && this.#scored > 0) {
      this.#values = this.base();
      this.#scored = 0;
    }
    const added = trees.slice(this.#scored);
    if (added.length > 0) score(layOut(added), this.features, "margin", this.#values, this.threads);
    this.#trees = trees;
    this.#scored = trees.length;
    return this.#values;
  }

  /** Records that the caller has itself added the next `count` trees of the list to the margins. */
  include(count: number): void {
    this.#scored += count;
  }
}
