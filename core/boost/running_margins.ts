import type { Features } from "../data/features.ts";
import { layOut } from "../model/layout.ts";
import type { Member } from "../model/model.ts";
import { score } from "../model/scorer.ts";

/** The margins of one dataset as a model grows. They always have the bits that `predict` gives. */
export class RunningMargins {
  #values: Float32Array;
  #members: readonly Member[] = [];

  /** `base` makes the margins before any tree. */
  constructor(
    private readonly features: Features,
    private readonly base: () => Float32Array,
    private readonly threads: number,
  ) {
    this.#values = base();
  }

  /** Row-major margins under `members`. Only trees that are new since the last call are scored. */
  under(members: readonly Member[]): Float32Array {
    if (this.#members.some((member, i) => member !== members[i])) {
      this.#values = this.base();
      this.#members = [];
    }
    const added = members.slice(this.#members.length);
    if (added.length > 0) score(layOut(added), this.features, "margin", this.#values, this.threads);
    this.#members = members;
    return this.#values;
  }

  /** Records that the caller has added these trees to the margins itself. */
  include(added: readonly Member[]): void {
    this.#members = [...this.#members, ...added];
  }
}
