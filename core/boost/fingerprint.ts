/**
 * Tells one dataset from another in a single pass. Each value is hashed with its column and with its
 * row's number among those of all workers, and the hashes are summed, so shards make no difference.
 * Checkpoints store the result: a change here needs a new version of theirs.
 */
import type { DatasetData } from "../data/dataset_data.ts";
import type { Features } from "../data/features.ts";
import { groupRows } from "../data/groups.ts";
import { locateShard } from "../data/shard.ts";
import type { Model } from "../model/model.ts";
import { objectiveNamed } from "../objective/objectives.ts";
import { targetFor } from "../objective/of_model.ts";
import type { Plan } from "./plan.ts";

export const PARTS = ["rows", "features", "labels", "weights", "groups", "baseMargins"] as const;

/** The number of rows, and a 32-bit sum for each other part: 0 where the data lacks it. */
export type Fingerprint = Readonly<Record<typeof PARTS[number], number>>;

export async function fingerprintOf(
  { data, features }: { data: DatasetData; features: Features },
  model: Model,
  { parameters, context: { world } }: Plan,
): Promise<Fingerprint> {
  const { firstRow, totalRows } = await locateShard(world, data.rows);
  const { labels, weights, groups } = targetFor(model, data, parameters);
  // Only a ranking learns from groups, and only then does each lie on one worker.
  const queries = objectiveNamed(model.objective).task === "ranking" && groups;
  const roles = [labels, weights, queries ? placesIn(queries) : undefined, data.baseMargins];
  const sums = Float64Array.of(
    sumFeatures(features, firstRow),
    ...roles.map((values) => values ? sumMatrix(values, data.rows, firstRow) : 0),
  );
  await world.allreduce(sums, "sum");
  const values = [totalRows, ...sums.map((sum) => sum >>> 0)];
  return Object.fromEntries(PARTS.map((part, i) => [part, values[i]])) as Fingerprint;
}

/** How far each row lies from the first of its group. Ids themselves may be numbered by shard. */
function placesIn(groups: Float64Array): Float32Array {
  const { rows, starts } = groupRows(groups);
  const places = new Float32Array(rows.length);
  for (let group = 0; group + 1 < starts.length; group++) {
    const own = rows.subarray(starts[group], starts[group + 1]);
    for (const row of own) places[row] = row - own[0];
  }
  return places;
}

function sumFeatures(features: Features, firstRow: number): number {
  let sum = 0;
  if (features.sparse) {
    const { values, indices, rowStarts } = features.matrix;
    const bits = bitsOf(values);
    for (let row = 0; row < features.rows; row++) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        if (values[at] !== values[at] || values[at] === features.absent) continue;
        sum = sum + hash(values[at] === 0 ? 0 : bits[at], indices[at], firstRow + row) | 0;
      }
    }
    return sum >>> 0;
  }
  for (const { first, block } of features.blocks(0, features.rows)) {
    sum = sum + sumDense(block, firstRow + first) | 0;
  }
  return sum >>> 0;
}

/** `values` is row-major. */
function sumMatrix(values: Float32Array, rows: number, firstRow: number): number {
  const rowStride = values.length / rows || 0;
  const columnStarts = new Uint32Array(rowStride).map((_, column) => column);
  return sumDense({ values, rows, rowStride, columnStarts }, firstRow);
}

function sumDense(
  block: { values: Float32Array; rows: number; rowStride: number; columnStarts: Uint32Array },
  firstRow: number,
): number {
  const { values, rows, rowStride, columnStarts } = block;
  const bits = bitsOf(values);
  let sum = 0;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columnStarts.length; column++) {
      const at = columnStarts[column] + row * rowStride;
      // NaN and zero each have several bit patterns.
      if (values[at] !== values[at]) continue;
      sum = sum + hash(values[at] === 0 ? 0 : bits[at], column, firstRow + row) | 0;
    }
  }
  return sum >>> 0;
}

function bitsOf({ buffer, byteOffset, length }: Float32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

function hash(bits: number, column: number, row: number): number {
  return mix(mix(bits ^ Math.imul(column + 1, 0x9e3779b9)) + row | 0);
}

/** The finaliser of MurmurHash3. */
function mix(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x85ebca6b);
  word = Math.imul(word ^ word >>> 13, 0xc2b2ae35);
  return word ^ word >>> 16;
}
