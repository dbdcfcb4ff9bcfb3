/** Plain readings of the trees of a model. */
import { modelOf } from "../../core/api/booster.ts";
import type { Tree } from "../../core/model/tree.ts";
import type { Booster } from "../../mod.ts";

export const METHODS = ["hist", "approx", "exact"];

export const grownTrees = (booster: Booster): Tree[] =>
  modelOf(booster).rounds.flat().map(({ tree }) => tree);

/** Each leaf below `node`: its values, and the features of the splits on the way to it. */
export function leavesOf(
  tree: Tree,
  node = 0,
  path: number[] = [],
): { values: number[]; path: number[] }[] {
  const { left, right, feature, values, leafSize } = tree;
  if (left[node] < 0) {
    return [{ values: [...values.subarray(node * leafSize, (node + 1) * leafSize)], path }];
  }
  return [left[node], right[node]].flatMap((it) => leavesOf(tree, it, [...path, feature[node]]));
}

export const splitsOf = ({ left }: Tree): number[] =>
  [...left.keys()].filter((it) => left[it] >= 0);
