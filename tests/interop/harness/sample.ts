import { Dataset } from "../../../mod.ts";
import { seededRandom } from "./random.ts";

/** Numbers, where NaN is missing, or categories, where null is. */
type Column = Float32Array | (string | null)[];

/** Rows in a form that both libraries take. */
export interface Sample {
  features: Record<string, Column>;
  /** Row-major when there are several targets. */
  label: Float32Array;
  targets?: number;
  /** Makes two targets the lower and the upper bound of one time. */
  bounds?: boolean;
  weight?: Float32Array;
  /** The query of each row, from 0 and never falling. */
  group?: Float32Array;
  /** Row-major, one for each output. */
  baseMargin?: Float32Array;
  /** Makes the features a sparse matrix, which leaves out the cells that are missing, or zero. */
  absent?: "missing" | "zero";
}

export interface Split {
  training: Sample;
  heldOut: Sample;
}

export function rowNumbers({ label, targets = 1 }: Sample): number[] {
  return Array.from({ length: label.length / targets }, (_, row) => row);
}

export function toDataset(sample: Sample): Dataset {
  const { features, label, targets = 1, weight, group, baseMargin, absent } = sample;
  if (absent) {
    const columns = Object.keys(features).length;
    const options = { columns, absent, label, targets, weight, group, baseMargin };
    return Dataset.fromCsr(toCsr(sample), options);
  }
  const rows = label.length / targets;
  const columns = { ...features };
  const roles: Record<string, string | string[]> = {};
  for (const [role, values] of Object.entries({ label, weight, group, baseMargin })) {
    if (!values) continue;
    const names = Array.from({ length: values.length / rows }, (_, at) => `${role}${at}`);
    names.forEach((name, at) => columns[name] = values.filter((_, i) => i % names.length === at));
    roles[role] = names.length > 1 ? names : names[0];
  }
  return Dataset.fromColumns(columns, roles);
}

function toCsr(sample: Sample) {
  const columns = Object.values(sample.features) as Float32Array[];
  const csr = { indptr: [0], indices: [] as number[], values: [] as number[] };
  for (const row of rowNumbers(sample)) {
    columns.forEach((column, index) => {
      if (sample.absent === "zero" ? column[row] === 0 : Number.isNaN(column[row])) return;
      csr.indices.push(index);
      csr.values.push(column[row]);
    });
    csr.indptr.push(csr.values.length);
  }
  return csr;
}

/** The rows for which `keep` is true. It is asked once a row, in order. */
export function filterRows(sample: Sample, keep: (row: number) => boolean): Sample {
  const kept = rowNumbers(sample).map(keep);
  const filter = <C extends Column>(column: C) =>
    column.filter((_, i) => kept[Math.floor(i * kept.length / column.length)]) as C;
  return {
    ...sample,
    features: mapFeatures(sample, filter),
    label: filter(sample.label),
    weight: sample.weight && filter(sample.weight),
    group: sample.group && filter(sample.group),
    baseMargin: sample.baseMargin && filter(sample.baseMargin),
  };
}

/**
 * Holds out about a fifth of the rows, or of the groups. A category found only there becomes missing, because
 * XGBoost refuses one that it was not trained on.
 */
export function split(sample: Sample, seed = 0): Split {
  const random = seededRandom(seed);
  const byRow = Float32Array.from(rowNumbers(sample), random);
  const draws = sample.group?.map((group) => byRow[group]) ?? byRow;
  const training = filterRows(sample, (row) => draws[row] >= 0.2);
  const heldOut = filterRows(sample, (row) => draws[row] < 0.2);
  heldOut.features = mapFeatures(heldOut, (column, name) => {
    if (!Array.isArray(column)) return column;
    const seen = new Set<unknown>(training.features[name]);
    return column.map((category) => seen.has(category) ? category : null);
  });
  return { training, heldOut };
}

/** `count` different splits, for a set too small for one to be a fair measure. */
export function splits(sample: Sample, count: number): Split[] {
  return Array.from({ length: count }, (_, seed) => split(sample, seed));
}

export function mapFeatures(sample: Sample, map: (column: Column, name: string) => Column) {
  return Object.fromEntries(
    Object.entries(sample.features).map(([name, column]) => [name, map(column, name)]),
  );
}
