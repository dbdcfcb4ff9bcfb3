/** A model without feature names is dumped with `f0`, `f1` and so on: the columns of its data. */
import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import type { Feature } from "../../../data/schema.ts";
import { LEAF, type Tree } from "../../../model/tree.ts";
import { placeIn } from "../source.ts";

/** Each column up to the last becomes a feature, so one short line could otherwise fill the memory. */
const MOST_COLUMNS = 2 ** 21;

/** The column that each feature names, if all of them name one. */
export function columnsNamedBy(features: readonly Feature[], source: string): number[] | undefined {
  const numbered = features.length > 0 &&
    features.every(({ name }) => /^f(0|[1-9]\d*)$/.test(name));
  if (!numbered) return undefined;
  return features.map(({ name }) => {
    const column = Number(name.slice(1));
    if (column < MOST_COLUMNS) return column;
    throw new DataError(
      (option) =>
        `the feature ${
          show(name)
        } lies beyond the ${MOST_COLUMNS} columns that a dump may imply. ` +
        `Use save_model, or list the features with the ${option("dump:features")} option.`,
      { code: "too_large", at: placeIn(source) },
    );
  });
}

/** Puts each feature at its column, in the trees too. A column that no tree reads is a number. */
export function moveToColumns(
  features: readonly Feature[],
  columns: readonly number[],
  trees: readonly Tree[],
): Feature[] {
  for (const { feature, left } of trees) {
    feature.forEach((index, node) => {
      if (left[node] !== LEAF) feature[node] = columns[index];
    });
  }
  const length = columns.reduce((most, column) => Math.max(most, column + 1), 0);
  const all = Array.from({ length }, (_, i): Feature => ({ kind: "number", name: `f${i}` }));
  columns.forEach((column, index) => all[column] = features[index]);
  return all;
}
