import { Dataset } from "../../../mod.ts";
import { seededRandom } from "./random.ts";

/** Numbers, where NaN is missing, or categories, where null is. */
export type Column = Float32Array | (string | null)[];

/** Rows in a form that both libraries take. */
export interface Sample {
  features: Record<string, Column>;
  /** Row-major when there are several targets. */
  label: Float32Array;
  targets?: number;
  weight?: Float32Array;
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
  const { features, label, targets = 1, weight, absent } = sample;
  if (absent) {
    const columns = Object.keys(features).length;
    return Dataset.fromCsr(toCsr(sample), { columns, absent, label, targets, weight });
  }
  const names = Array.from({ length: targets }, (_, target) => `label${target}`);
  const labels = names.map((
    name,
    target,
  ) => [name, label.filter((_, i) => i % targets === target)]);
  return Dataset.fromColumns(
    { ...features, ...Object.fromEntries(labels), ...weight && { weight } },
    { label: targets > 1 ? names : names[0], ...weight && { weight: "weight" } },
  );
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
  const filter = <C extends Column>(column: C) => column.filter((_, row) => kept[row]) as C;
  return {
    ...sample,
    features: mapFeatures(sample, filter),
    label: sample.label.filter((_, i) => kept[Math.floor(i / (sample.targets ?? 1))]),
    weight: sample.weight && filter(sample.weight),
  };
}

/**
 * Holds out about a fifth of the rows. A category found only there becomes missing, because
 * XGBoost refuses one that it was not trained on.
 */
export function split(sample: Sample, seed = 0): Split {
  const random = seededRandom(seed);
  const draws = Float32Array.from(rowNumbers(sample), random);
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
