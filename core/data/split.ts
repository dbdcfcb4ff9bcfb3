/** Seeded splits of rows, for validation sets and folds. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkChoice, checkInteger } from "../base/options.ts";
import { drawNumbers } from "../base/random.ts";
import { risingOrder } from "../base/search.ts";
import { type DatasetData, gather } from "./dataset_data.ts";
import { groupRows } from "./groups.ts";

/** How rows are dealt into parts. The groups of a dataset always stay whole. */
export interface SplitOptions {
  /** 0 by default. */
  readonly seed?: number;
  /** Whether each part gets its share of each class; or of each range of a numeric label. */
  readonly stratified?: boolean;
}

/** The rising rows of each part. No part is empty. */
export function dealRows(
  data: DatasetData,
  shares: readonly number[],
  options: SplitOptions,
): Uint32Array[] {
  const groups = data.groups && groupRows(data.groups);
  const units = groups ? groups.starts.length - 1 : data.rows;
  if (units < shares.length) {
    throw new DataError(
      `${data.source} has ${units} ${
        groups ? "groups" : "rows"
      }, too few for ${shares.length} parts.`,
      { code: "no_rows" },
    );
  }
  const partOf = new Uint32Array(data.rows);
  const sizes = shares.map(() => 0);
  let empty = shares.length;
  shuffled(data, units, options).forEach((unit, dealt) => {
    const size = groups ? groups.starts[unit + 1] - groups.starts[unit] : 1;
    // The part that is furthest behind takes the unit, so every run of units is shared fairly.
    const load = (part: number): number => (sizes[part] + size / 2) / shares[part];
    let part = 0;
    for (let other = 1; other < shares.length; other++) if (load(other) < load(part)) part = other;
    if (units - dealt === empty) part = sizes.indexOf(0);
    if (sizes[part] === 0) empty--;
    sizes[part] += size;
    for (let i = 0; i < size; i++) {
      partOf[groups ? groups.rows[groups.starts[unit] + i] : unit] = part;
    }
  });
  const parts = sizes.map((size) => new Uint32Array(size));
  sizes.fill(0);
  partOf.forEach((part, row) => parts[part][sizes[part]++] = row);
  return parts;
}

/** Rows or groups in random order; when stratified, within the order of their labels. */
function shuffled(
  { labels, groups, source }: DatasetData,
  units: number,
  { seed = 0, stratified = false }: SplitOptions,
): Uint32Array {
  checkInteger("seed", seed, Number.MIN_SAFE_INTEGER);
  const order = risingOrder(new Float32Array(drawNumbers({ seed, purpose: "shuffle" }, units)));
  if (!checkChoice("stratified", stratified, [false, true])) return order;
  if (groups) {
    throw new UsageError(
      `${source} has groups, which stay whole, so it cannot be stratified too.`,
      { code: "conflicting_options" },
    );
  }
  if (labels?.targets !== 1) {
    throw new UsageError("A stratified split needs a single label.", {
      code: "conflicting_options",
    });
  }
  return risingOrder(gather(labels.values, 1, order)).map((place) => order[place]);
}
