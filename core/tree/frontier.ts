import type { ResolvedParams } from "../params/params.ts";
import type { Node } from "./node.ts";

/** The leaves that have a split to make, in the order of the growth policy. */
export class Frontier {
  /** For lossguide, a list with the next to split at its end. */
  #waiting: Node[] = [];

  constructor(private readonly policy: ResolvedParams["grow_policy"]) {}

  /** Nodes arrive in rising order of their numbers. */
  add(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (!node.split) continue;
      let at = this.#waiting.length;
      if (this.policy === "lossguide") {
        for (let low = 0; low < at;) {
          const middle = (low + at) >>> 1;
          if (this.#waiting[middle].split!.gain >= node.split.gain) at = middle;
          else low = middle + 1;
        }
      }
      this.#waiting.splice(at, 0, node);
    }
  }

  /** At most `limit` nodes: a whole level, or the one with the highest gain and lowest number. */
  take(limit: number): Node[] {
    return this.policy === "lossguide"
      ? this.#waiting.splice(-1, Math.min(limit, 1))
      : this.#waiting.splice(0, limit);
  }
}
