/** The present values of features as sorted keys; see zig/sketch/columns.zig. */
import { type Args, kernels } from "../../ffi/kernels.ts";
import { adviseHugePages, release } from "../../ffi/memory.ts";
import { DataError } from "../base/errors.ts";
import type { Features } from "../data/features.ts";

/** A typed array in Bun holds at most 4 GiB. */
const MOST_ENTRIES = 2 ** 30;

export type SortedColumns = Args<"sortColumns">["columns"];

/** Consecutive features, sorted. */
export interface SortedGroup {
  readonly features: readonly number[];
  readonly columns: SortedColumns;
}

/**
 * Sorts the `wanted` features, `groupSize` at a time; sparse ones all at once, since each group
 * would cost a pass over all entries. Without `keep`, all groups share one buffer, which is freed after
 * the last.
 */
export function* sortGroups(
  features: Features,
  wanted: readonly number[],
  options: { groupSize: number; withRows: boolean; keep: boolean; threads: number },
): Generator<SortedGroup> {
  const { withRows, threads } = options;
  const allocate = (entries: number): Record<"keys" | "rows", Uint32Array<ArrayBuffer>> => {
    if (entries > MOST_ENTRIES) {
      throw new DataError(
        `Sorting ${entries} values at once is beyond the limit of ${MOST_ENTRIES}. ` +
          'Use tree_method "hist" on dense data, or fewer rows.',
        { code: "too_large" },
      );
    }
    return {
      keys: adviseHugePages(new Uint32Array(entries)),
      rows: adviseHugePages(new Uint32Array(withRows ? entries : 0)),
    };
  };
  if (features.sparse) {
    const { indices, rowStarts, rows, columns } = features.matrix;
    const starts = new Uint32Array(columns + 1);
    for (let entry = 0; entry < rowStarts[rows]; entry++) starts[indices[entry] + 1]++;
    for (let column = 0; column < columns; column++) starts[column + 1] += starts[column];
    const room = { starts: starts.subarray(0, columns), ...allocate(rowStarts[rows]) };
    yield { features: wanted, columns: sort(features, room, threads) };
    if (!options.keep) release(room.keys, room.rows);
    return;
  }
  let room: ReturnType<typeof allocate> | undefined;
  for (let first = 0; first < wanted.length; first += options.groupSize) {
    const group = wanted.slice(first, first + options.groupSize);
    if (!room || options.keep) room = allocate(group.length * features.rows);
    const starts = Uint32Array.from(group, (_, i) => i * features.rows);
    yield { features: group, columns: sort(features.pick(group), { starts, ...room }, threads) };
  }
  if (room && !options.keep) release(room.keys, room.rows);
}

/** All features at once, with their rows. */
export function sortAll(features: Features, threads: number): SortedColumns {
  const all = Array.from({ length: features.columns }, (_, feature) => feature);
  const options = { groupSize: all.length, withRows: true, keep: true, threads };
  const [{ columns }] = sortGroups(features, all, options);
  return columns;
}

/** The entries of the rising `listed` rows, which are numbered anew from 0. It uses up `columns`. */
export function keepRows(columns: SortedColumns, listed: Uint32Array): SortedColumns {
  const { keys, rows, starts } = columns;
  const places = new Int32Array((listed.at(-1) ?? -1) + 1).fill(-1);
  listed.forEach((row, place) => places[row] = place);
  const ends = starts.map((start, column) => {
    let end = start;
    for (let at = start; at < columns.ends[column]; at++) {
      if (rows[at] >= places.length || places[rows[at]] < 0) continue;
      keys[end] = keys[at];
      rows[end++] = places[rows[at]];
    }
    return end;
  });
  return { ...columns, ends };
}

function sort(
  features: Features,
  room: Omit<SortedColumns, "ends">,
  threads: number,
): SortedColumns {
  const columns = { ...room, ends: room.starts.slice() };
  for (const { first, block } of features.blocks(0, features.rows)) {
    kernels().gatherColumns({ ...columns, block, firstRow: first, threads });
  }
  kernels().sortColumns({ columns, threads });
  return columns;
}
