/** What a model remembers of the data it was trained on, to read later data the same way. */
import { pieces } from "./cells.ts";
import type { Absent, Contents } from "./contents.ts";
import type { Cells, ColumnKind, ReadOptions, StoredColumn } from "./table.ts";
import { DAY_MS } from "./times.ts";

export type Feature =
  | {
    readonly kind: "number";
    readonly name: string;
    /**
     * The rising thresholds of a model that compares doubles. Its trees see the number of cuts below
     * a value, less the number below zero, which float32 holds exactly.
     */
    readonly cuts?: readonly number[];
    readonly zeroIsMissing?: boolean;
  }
  /** Seconds since `origin`, which is in milliseconds since 1970. */
  | { readonly kind: "date"; readonly name: string; readonly origin: number }
  /** A position in `categories`. Without them, the data must hold the positions itself. */
  | {
    readonly kind: "category";
    readonly name: string;
    readonly categories?: readonly string[];
    /** Where a loaded model has numbers as categories: XGBoost's code for their type. */
    readonly numberType?: number;
  };

export interface Schema {
  readonly features: readonly Feature[];
  readonly named: boolean;
  readonly absent: Absent;
}

export function schemaOf({ store, features, named, agreed }: Contents): Schema {
  return agreed?.schema ?? {
    features: features.map((name, i) =>
      store.kind === "columns" ? featureOf(name, store.columns[i]) : { kind: "number", name }
    ),
    named,
    absent: (store.kind === "sparse" && store.absent) || "missing",
  };
}

function featureOf(name: string, column: StoredColumn): Feature {
  if (column.kind === "number") return { kind: "number", name };
  if (column.kind === "date") {
    return { kind: "date", name, origin: middleDay(...rangeOf(column.values)) };
  }
  // A subset of rows keeps the dictionary of the whole, but the model knows only what it has seen.
  const seen = new Uint8Array(column.categories.length);
  for (const [, codes] of pieces(column.values)) {
    for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) seen[codes[row] | 0] = 1;
  }
  const categories = column.categories.filter((_, code) => seen[code]);
  return { kind: "category", name, categories };
}

/** The least and the greatest value. Without any, the first is the greater. */
export function rangeOf(cells: Cells): [first: number, last: number] {
  let first = Infinity;
  let last = -Infinity;
  for (const [, times] of pieces(cells)) {
    for (let row = 0; row < times.length; row++) {
      if (times[row] < first) first = times[row];
      if (times[row] > last) last = times[row];
    }
  }
  return [first, last];
}

/** Seconds since 1970 are 128 apart in float32. From the middle of a year's data, they are exact. */
export function middleDay(first: number, last: number): number {
  return first > last ? 0 : Math.floor((first + last) / 2 / DAY_MS) * DAY_MS;
}

/** Tells a reader the kind of each feature, so that it infers none, and to skip the rest. */
export function readOptionsOf({ features, named }: Schema): ReadOptions {
  if (!named) return {};
  const kinds = new Map(features.map((feature) => [feature.name, kindToRead(feature)]));
  // A source without names has columns "0", "1" and so on, which bind by position.
  const skip = (name: string): boolean => !kinds.has(name) && !isPosition(name);
  return { kindOf: (name) => kinds.get(name), skip };
}

/**
 * The same for a file, whose features may have other spaces or case in their names, or no names.
 * `others` are the columns that have another role, or are ignored.
 */
export function fileOptionsOf(schema: Schema, others: readonly string[]): ReadOptions {
  const { features } = schema;
  const { skip, kindOf } = readOptionsOf({ ...schema, named: true });
  const positions = [...new Set(others)].filter(isPosition).map(Number);
  return {
    names: features.map(({ name }) => name),
    skip,
    kindOf(name) {
      if (others.includes(name)) return undefined;
      const kind = kindOf!(name);
      if (kind || !isPosition(name)) return kind;
      const feature = features[Number(name) - positions.filter((at) => at < Number(name)).length];
      // A column beyond the features is only counted, and any cell can be a category.
      return feature ? kindToRead(feature) : "category";
    },
  };
}

function kindToRead(feature: Feature): ColumnKind {
  return feature.kind === "category" && !feature.categories ? "number" : feature.kind;
}

function isPosition(name: string): boolean {
  return /^\d+$/.test(name);
}
