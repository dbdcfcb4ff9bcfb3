import { type Draw, drawNumbers } from "../../base/random.ts";
import type { ResolvedParams } from "../../params/params.ts";
import type { Constraints } from "../constraints.ts";
import type { Node } from "../node.ts";
import type { TreeId } from "./row_sampler.ts";

/** Chooses the features of one tree, from them those of each level, and from those a node's. */
export class FeatureSampler {
  /** In rising order. */
  readonly ofTree: readonly number[];
  readonly #ofLevel: (readonly number[])[] = [];

  constructor(
    private readonly parameters: ResolvedParams,
    private readonly constraints: Constraints,
    private readonly id: TreeId,
  ) {
    const all = new Array<number>(constraints.features);
    for (let feature = 0; feature < all.length; feature++) all[feature] = feature;
    this.ofTree = this.#sample(all, parameters.colsample_bytree, "tree_features", 0);
  }

  /** In rising order. Nodes with the same features often get the same array. */
  of({ id, depth }: Node): readonly number[] {
    const { colsample_bylevel: byLevel, colsample_bynode: byNode } = this.parameters;
    this.#ofLevel[depth] ??= this.#sample(this.ofTree, byLevel, "level_features", depth);
    return this.#sample(this.#ofLevel[depth], byNode, "node_features", id);
  }

  /** Each feature waits an exponential time, shorter for more weight, and the first ones win. */
  #sample(
    features: readonly number[],
    ratio: number,
    purpose: Draw["purpose"],
    place: number,
  ): readonly number[] {
    if (ratio === 1) return features;
    const count = Math.max(1, Math.floor(Math.fround(Math.fround(ratio) * features.length)));
    const { featureWeights, features: all } = this.constraints;
    const draw = { seed: this.parameters.seed, purpose, ...this.id, place };
    const draws = drawNumbers(draw, all, "exponential");
    const times = new Float64Array(features.length);
    features.forEach((feature, i) => times[i] = draws[feature] / (featureWeights?.[feature] ?? 1));
    const last = times.toSorted()[count - 1];
    return features.filter((_, i) => times[i] <= last && times[i] < Infinity);
  }
}
