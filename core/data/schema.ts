/** What a model remembers of the data it was trained on, to read later data the same way. */
import { count } from "../base/text.ts";
import type { ColumnKind, ReadOptions } from "../table/table.ts";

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

/** What a cell without an entry means in sparse data. */
export type Absent = "missing" | "zero";

export const ABSENT: readonly Absent[] = ["missing", "zero"];

const KIND_NAMES = { number: "numeric", category: "categorical", date: "date" } as const;

/** As in "4 features (1 numeric, 2 categorical, 1 date)". */
export function describeFeatures(features: readonly Feature[]): string {
  const kinds = Object.entries(KIND_NAMES).flatMap(([kind, name]) => {
    const { length } = features.filter((feature) => feature.kind === kind);
    return length > 0 ? count(length, name, kind === "date" ? "dates" : name) : [];
  });
  if (kinds.length === 1) return count(features.length, `${KIND_NAMES[features[0].kind]} feature`);
  return `${count(features.length, "feature")} (${kinds.join(", ")})`;
}
