/** Which column of a table is which feature of a model. */
import { DataError } from "../base/errors.ts";
import { count, showList } from "../base/text.ts";
import { isIndexName, matchNames } from "../table/names.ts";
import type { Heading } from "../table/table.ts";
import type { DatasetData } from "./dataset_data.ts";
import type { Schema } from "./schema.ts";

/** The columns of a table that have no other role. */
export interface Candidates extends Heading {
  /** Of a table without names: the positions of its other columns. */
  readonly skipped?: readonly number[];
}

export interface Match {
  /** For each feature, its place among the candidates, or -1. */
  readonly picked: number[];
  /** True where names have been passed over, since the model has none. */
  readonly byPosition?: boolean;
}

/** Undefined where a table without names has the wrong width. */
export function matchColumns(
  { names, named, openEnded, skipped = [] }: Candidates,
  schema: Schema,
): Match | undefined {
  const { length } = schema.features;
  const inOrder = (): number[] => [...schema.features.keys()];
  if (!named) {
    if (names.length === length || (schema.partial && names.length > length)) {
      return { picked: inOrder() };
    }
    // A table as wide as the one in training has its label, and all else, where that had it.
    const width = names.length + skipped.length;
    if (!schema.skipped || width !== length + schema.skipped.length) return undefined;
    const own = positionsBeside(skipped, width);
    const picked = positionsBeside(schema.skipped, width).map((position) => own.indexOf(position));
    return picked.includes(-1) ? undefined : { picked };
  }
  const places = new Map(names.map((name, i) => [name, i]));
  const wanted = schema.features.map(({ name }) => name);
  if (wanted.every((name) => places.has(name))) {
    return { picked: wanted.map((name) => places.get(name)!) };
  }
  const matches = matchNames(wanted, names);
  const nameless = !schema.named || (schema.partial && matches.size === 0);
  if (nameless && !openEnded && matches.size < length && names.length === length) {
    return { picked: inOrder(), byPosition: true };
  }
  return { picked: wanted.map((name) => places.get(matches.get(name)!) ?? -1) };
}

function positionsBeside(skipped: readonly number[], width: number): number[] {
  return Array.from({ length: width }, (_, position) => position).filter((it) =>
    !skipped.includes(it)
  );
}

/** For a table that `matchColumns` cannot give all features of. */
export function mismatchError(
  { source, features, named }: DatasetData,
  schema: Schema,
  absent: readonly string[],
): DataError {
  if (!named) {
    return new DataError(
      `${source} has ${features.length} unnamed features, but the model has ${schema.features.length}.`,
      { code: "bad_shape" },
    );
  }
  const advice = absent.some(isIndexName)
    ? `Add what is absent. The index of a data frame is left out, unless the data is read with like: booster.`
    : schema.named
    ? "Add what is absent; its values may be missing."
    : `The model has no feature names: use these, or give a table of just its ${
      count(schema.features.length, "feature")
    }, in order.`;
  return new DataError(`${source} lacks the model's features ${showList(absent, 20)}. ${advice}`, {
    code: "missing_column",
    column: absent[0],
  });
}
