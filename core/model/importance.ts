import type { Model } from "./model.ts";
import { breadthFirst, LEAF } from "./tree.ts";

export const IMPORTANCE_KINDS = ["weight", "gain", "cover", "total_gain", "total_cover"] as const;

/** `weight` counts a feature's splits. `gain` and `cover` are means over them; `total_`, sums. */
export type ImportanceKind = typeof IMPORTANCE_KINDS[number];

/** How much one feature matters to a model. */
export interface Importance {
  /** Its name. */
  readonly feature: string;
  /** Of the kind that was asked for. */
  readonly score: number;
}

/** The features that the model splits on, the most important first. */
export function importance({ rounds, schema }: Model, kind: ImportanceKind): Importance[] {
  const tallies = new Map<number, { splits: number; total: number }>();
  for (const { tree } of rounds.flat()) {
    const measure = kind.endsWith("gain") ? tree.gain : tree.cover;
    for (const node of breadthFirst(tree)) {
      if (tree.left[node] === LEAF) continue;
      const { splits, total } = tallies.get(tree.feature[node]) ?? { splits: 0, total: 0 };
      tallies.set(tree.feature[node], { splits: splits + 1, total: total + measure[node] });
    }
  }
  return [...tallies].sort(([a], [b]) => a - b).map(([feature, { splits, total }]) => ({
    feature: schema.features[feature].name,
    score: kind === "weight" ? splits : kind.startsWith("total") ? total : total / splits,
  })).sort((a, b) => b.score - a.score);
}
