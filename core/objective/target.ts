/** The labels of a dataset as objectives and metrics read them. */
import { DataError, UsageError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import type { DatasetData, Labels } from "../data/dataset_data.ts";
import type { Domain } from "./domains.ts";

export interface Target extends Pick<DatasetData, "rows" | "weights" | "groups" | "locate"> {
  /** Row-major. Classes are numbered, and an interval has both of its bounds. */
  readonly labels: Float32Array;
  readonly targets: number;
}

/** What a custom objective or metric knows of the rows, beside their labels. */
export interface RowDetails {
  /** How many margins or predictions a row has. */
  readonly outputs: number;
  /** One for each row, where the data has them. */
  readonly weights?: Float32Array;
  /** Rows of one group have the same number. */
  readonly groups?: Float64Array;
}

/** Copies, so that a user's function cannot change the dataset. */
export function viewOf(
  target: Target,
  outputs: number,
): { labels: Float32Array; details: RowDetails } {
  const { labels, weights, groups } = target;
  return {
    labels: labels.slice(),
    details: { outputs, weights: weights?.slice(), groups: groups?.slice() },
  };
}

export function labelsOf({ labels, source }: DatasetData): Labels {
  if (labels) return labels;
  throw new UsageError(
    (option) =>
      `${source} has no label. Give the ${option("label")} option when making the dataset.`,
    { code: "missing_option" },
  );
}

export function checkLabels(target: Target, who: string, domain: Domain): void {
  const outside = target.labels.findIndex((label) => !domain.has(label));
  if (outside >= 0) refuseLabel(target, outside, who, domain.expected, target.labels[outside]);
}

export function refuseLabel(
  { locate, targets }: Target,
  index: number,
  who: string,
  expected: string,
  found: unknown,
): never {
  const tidy = (value: unknown): unknown =>
    typeof value === "number" ? +value.toPrecision(7) : value;
  const shown = show(Array.isArray(found) ? found.map(tidy) : tidy(found));
  throw new DataError(
    `${who} expects ${expected}, found ${shown}.`,
    { code: "bad_label", at: locate(Math.floor(index / targets)) },
  );
}
