import { Dataset } from "../../../mod.ts";
import { seededRandom } from "./random.ts";

/** Numbers, where NaN is missing, or categories, where null is. */
export type Column = Float32Array | (string | null)[];

/** Rows in a form that both libraries take. */
export interface Sample {
  features: Record<string, Column>;
  label: Float32Array;
  weight?: Float32Array;
}

export interface Split {
  training: Sample;
  heldOut: Sample;
}

export function toDataset({ features, label, weight }: Sample): Dataset {
  return weight
    ? Dataset.fromColumns({ ...features, label, weight }, { label: "label", weight: "weight" })
    : Dataset.fromColumns({ ...features, label }, { label: "label" });
}

/** The rows for which `keep` is true. It is asked once a row, in order. */
export function filterRows(sample: Sample, keep: (row: number) => boolean): Sample {
  const kept = sample.label.map((_, row) => Number(keep(row)));
  const filter = <C extends Column>(column: C) => column.filter((_, row) => kept[row]) as C;
  return {
    features: mapFeatures(sample, filter),
    label: filter(sample.label),
    weight: sample.weight && filter(sample.weight),
  };
}

/**
 * Holds out about a fifth of the rows. A category found only there becomes missing, because
 * XGBoost refuses one that it was not trained on.
 */
export function split(sample: Sample, seed = 0): Split {
  const random = seededRandom(seed);
  const draws = sample.label.map(random);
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

function mapFeatures(sample: Sample, map: (column: Column, name: string) => Column) {
  return Object.fromEntries(
    Object.entries(sample.features).map(([name, column]) => [name, map(column, name)]),
  );
}
