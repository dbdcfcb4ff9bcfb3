/** Which classes a classifier has. */
import { DataError } from "../base/errors.ts";
import { showList } from "../base/text.ts";
import type { Labels } from "../data/dataset_data.ts";
import type { Classes } from "../model/model.ts";
import type { Objective } from "./objective.ts";

/** More distinct numbers than this are a quantity, unless `num_class` says otherwise. */
const MOST_INFERRED_CLASSES = 1000;
/** A margin, a gradient and a hessian for each row and class. */
const CELL_BYTES = 12;
/** 3.2 GB. */
const MOST_INFERRED_CELLS = 2 ** 28;
/** 200 MB. A label with fewer than two rows a value looks like a name or an identifier. */
const MOST_CELLS_OF_NAMES = 2 ** 24;

export function findClasses(labels: Labels, { task }: Objective, numClass: number): Classes {
  if ((task !== "binary" && task !== "multiclass") || labels.targets > 1) return { count: 0 };
  if (labels.rounded !== undefined) {
    throw new DataError(
      (option) =>
        `The class label ${labels.rounded} is too large for float32. ` +
        `List the label under ${option("categorical")}.`,
      { code: "bad_label" },
    );
  }
  const expected = task === "binary" ? 2 : numClass;
  const found = labels.names ?? numericClasses(labels.values, expected);
  if (found && (found.length < 2 || (expected > 0 && found.length !== expected))) {
    const advice = task === "binary" && found.length > 2 ? " Use multi:softprob." : "";
    throw new DataError(
      `Expected ${expected || "at least 2"} classes, but the label has ${found.length}: ` +
        `${showList(found)}.${advice}`,
      { code: "bad_label" },
    );
  }
  const count = task === "binary" ? 0 : found?.length ?? numClass;
  return { count, labels: found?.every((label, i) => label === i) ? undefined : found };
}

/** Refuses so many classes that they are likelier a slip than meant, before they take any memory. */
export function checkClassCount(count: number, rows: number, numClass: number): void {
  const cells = rows * count;
  const meant = numClass > 0 || count <= MOST_INFERRED_CLASSES;
  if (meant || cells <= (rows < 2 * count ? MOST_CELLS_OF_NAMES : MOST_INFERRED_CELLS)) return;
  const megabytes = Math.ceil(cells * CELL_BYTES / 1e6);
  const size = megabytes < 1000 ? `${megabytes} MB` : `${(megabytes / 1000).toFixed(1)} GB`;
  throw new DataError(
    `The label has ${count} distinct values. As classes, ${rows} rows × ${count} classes need ` +
      `at least ${size}, and ${count} trees a round. Check that the label is the right column, ` +
      `or merge its rare values. To train on them all, set num_class to ${count}.`,
    { code: "too_large" },
  );
}

/** The distinct labels; or undefined when the labels are to be taken as class numbers. */
function numericClasses(values: Float32Array, expected: number): number[] | undefined {
  const found = distinctIntegers(values, expected || MOST_INFERRED_CLASSES);
  if (expected > 0) {
    // Labels that start at 0 are numbered as XGBoost wants them, so a gap is a stray label.
    return found?.length === expected && found[0] !== 0 ? found : undefined;
  }
  if (found) return found;
  throw new DataError(
    `The label has fractions or more than ${MOST_INFERRED_CLASSES} distinct values, so it does ` +
      "not look like classes. Use a reg: objective, or give num_class.",
    { code: "bad_label" },
  );
}

/** The distinct values in rising order, if all are whole and there are at most `limit`. */
export function distinctIntegers(values: Float32Array, limit: number): number[] | undefined {
  const seen = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (!Number.isInteger(values[i]) || seen.add(values[i] | 0).size > limit) return undefined;
    if (values[i] !== (values[i] | 0)) return undefined;
  }
  return [...seen].sort((a, b) => a - b);
}
