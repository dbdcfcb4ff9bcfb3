/** What one worker tells the others of its rows, so that all read theirs the same way. */
import type { ClassLabel, DatasetData, Labels } from "../../data/dataset_data.ts";
import { rangeOf, schemaOf } from "../../data/infer_schema.ts";
import type { Absent } from "../../data/schema.ts";
import { hasValues } from "../../table/cells.ts";
import type { ColumnKind } from "../../table/table.ts";
import type { Conventions } from "../../table/text_options.ts";

export interface ColumnOutline {
  readonly name: string;
  /** Undefined where the column has no value, which shows no kind. */
  readonly kind?: ColumnKind;
  readonly declared: ColumnKind;
  readonly categories?: readonly string[];
  readonly range?: readonly [number, number];
  readonly unit?: string;
}

export interface Outline {
  readonly rows: number;
  readonly named: boolean;
  /** A matrix has only a width. */
  readonly columns: readonly ColumnOutline[] | {
    readonly names?: readonly string[];
    readonly width: number;
  };
  readonly absent?: Absent;
  readonly conventions?: Conventions;
  readonly labelUnit?: string;
  readonly skipped?: readonly number[];
  /** What must be the same in every shard that has rows. */
  readonly form: {
    sparse: boolean;
    named: boolean;
    labels: number;
    weights: boolean;
    groups: boolean;
    baseMargins: number;
  };
  readonly labels?: { names?: readonly ClassLabel[]; distinct: string[]; rounded?: number };
}

/** More distinct labels than any inference of classes takes. */
const MOST_LABELS = 4096;

export function outlineOf(data: DatasetData, classes = 0): Outline {
  const { rows, store, named, features, labels, weights, groups, baseMargins } = data;
  return {
    rows,
    named,
    columns: store.kind === "columns"
      ? columnsOf(data)
      : { names: named ? features : undefined, width: features.length },
    absent: store.kind === "sparse" ? store.absent : undefined,
    conventions: data.conventions,
    labelUnit: labels?.unit,
    skipped: data.skipped,
    form: {
      sparse: store.kind === "sparse",
      named,
      labels: labels?.targets ?? 0,
      weights: !!weights,
      groups: !!groups,
      baseMargins: (baseMargins?.length ?? 0) / rows || 0,
    },
    labels: labels &&
      { names: labels.names, rounded: labels.rounded, distinct: distinctLabels(labels, classes) },
  };
}

function columnsOf(data: DatasetData): ColumnOutline[] {
  const columns = data.store.kind === "columns" ? data.store.columns : [];
  return schemaOf({ ...data, agreed: undefined }).features.map((feature, i) => {
    const { values, kind } = columns[i];
    const present = hasValues(columns[i]);
    return {
      name: feature.name,
      kind: present ? kind : undefined,
      declared: feature.kind,
      unit: feature.kind === "number" ? feature.unit : undefined,
      categories: feature.kind === "category" ? feature.categories : undefined,
      range: present && kind === "date" ? rangeOf(values) : undefined,
    };
  });
}

/**
 * The labels that decide the objective and the classes, as text, since JSON has no infinity. Where
 * they are quantities, a stand-in says so, and the labels themselves stay with their worker.
 */
function distinctLabels({ values, unsplit = values, names }: Labels, classes: number): string[] {
  if (names && typeof names[0] !== "boolean") return [];
  const seen = new Set<number>();
  for (let i = 0; i < unsplit.length; i++) {
    if (
      Number.isInteger(unsplit[i]) && seen.add(unsplit[i]).size <= Math.max(MOST_LABELS, classes)
    ) continue;
    return unsplit.includes(Infinity) ? ["0.5", "Infinity"] : ["0.5"];
  }
  return Array.from(seen, String);
}
