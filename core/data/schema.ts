/** What a model remembers of the data it was trained on, to read later data the same way. */
import { count } from "../base/text.ts";
import type { Conventions } from "../table/text_options.ts";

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
    /** Such as "%" or "ms". Later numbers must have this one, one that converts to it, or none. */
    readonly unit?: string;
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
  /** How the table wrote its values. */
  readonly conventions?: Conventions;
  /** That of the label, and so of the predictions. */
  readonly labelUnit?: string;
  /** Of a table without names: the rising positions of its columns that are not features. */
  readonly skipped?: readonly number[];
  /** True for a dump's: it lists no features beyond those that its trees read. It is not saved. */
  readonly partial?: boolean;
  /** Whether nothing depends on a numeric feature, so that its column may hold anything. It is not saved. */
  readonly isIdle?: (feature: number) => boolean;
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
