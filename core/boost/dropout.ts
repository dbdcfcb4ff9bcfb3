/** DART: each round fits what is left without some earlier trees, and then shares their weight. */
import { drawNumbers } from "../base/random.ts";
import type { WeightedTree } from "../model/model.ts";
import type { ResolvedParams } from "../params/params.ts";

export function chooseDropped(
  trees: readonly WeightedTree[],
  parameters: ResolvedParams,
  round: number,
): Set<WeightedTree> {
  const { rate_drop, skip_drop, one_drop, sample_type, seed } = parameters;
  if (trees.length === 0 || (rate_drop === 0 && !one_drop)) return new Set();
  const [skip, forced, ...draws] = drawNumbers(
    { seed, purpose: "dropout", round },
    trees.length + 2,
  );
  if (skip < skip_drop) return new Set();

  const weights = trees.map(({ weight }) => sample_type === "weighted" ? weight : 1);
  const total = weights.reduce((sum, weight) => sum + weight);
  const dropped = trees.filter((_, i) => draws[i] < rate_drop * weights[i] * trees.length / total);
  if (dropped.length > 0 || !one_drop) return new Set(dropped);
  let rest = forced * total;
  return new Set([trees.find((_, i) => (rest -= weights[i]) < 0) ?? trees.at(-1)!]);
}

/** All rounds, with the dropped trees and the added ones scaled to do the work of the dropped. */
export function reweigh(
  rounds: readonly (readonly WeightedTree[])[],
  dropped: ReadonlySet<WeightedTree>,
  added: readonly WeightedTree[],
  { normalize_type }: ResolvedParams,
  eta: number,
): (readonly WeightedTree[])[] {
  const count = normalize_type === "forest" ? 1 : dropped.size;
  const scaled = (weighted: WeightedTree, factor: number): WeightedTree => (
    { ...weighted, weight: Math.fround(weighted.weight * factor) }
  );
  return [
    ...rounds.map((trees) =>
      trees.map((it) => dropped.has(it) ? scaled(it, count / (count + eta)) : it)
    ),
    added.map((weighted) => scaled(weighted, 1 / (count + eta))),
  ];
}
