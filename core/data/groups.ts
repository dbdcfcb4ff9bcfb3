/** The rows of each group in turn. Groups come in the order of their first rows. */
interface GroupedRows {
  readonly rows: Uint32Array;
  /** Where each group starts in `rows`, and where the last ends. */
  readonly starts: Uint32Array;
}

/** `ids` has the group of each row. The rows of a group need not lie together. */
export function groupRows(ids: Float64Array): GroupedRows {
  const numbers = new Map<number, number>();
  const groups = new Uint32Array(ids.length);
  for (let row = 0; row < ids.length; row++) {
    groups[row] = numbers.get(ids[row]) ?? numbers.set(ids[row], numbers.size).size - 1;
  }
  const starts = new Uint32Array(numbers.size + 1);
  for (let row = 0; row < groups.length; row++) starts[groups[row] + 1]++;
  for (let group = 0; group < numbers.size; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const rows = new Uint32Array(ids.length);
  groups.forEach((group, row) => rows[next[group]++] = row);
  return { rows, starts };
}
