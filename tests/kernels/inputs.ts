/** Random arguments in the layouts that several kernels share. */
import { offsetsOf } from "../support/arrays.ts";
import { floats, type Random, range, times } from "../support/random.ts";

const LARGEST = 3.4028234663852886e38;
const SPECIAL = [NaN, NaN, Infinity, -Infinity, 0, -0, 1e-45, -1e-45, LARGEST, -LARGEST];

/** A "transposed" page is dense, and also has its column-major copy. */
export const PAGE_LAYOUTS = ["dense", "transposed", "sparse"].flatMap((layout) =>
  [1, 2, 4].map((cellBytes) => ({ layout, cellBytes }))
);

/** Often a small whole number, so that values tie with each other and with thresholds. */
export function anyValue(random: Random): number {
  if (random.chance(0.15)) return random.pick(SPECIAL);
  return random.chance() ? random.integer(-3, 40) : Math.fround(random.real(-50, 50));
}

/** `layout` is "sparse", "column-major", or else row-major with an unused column. */
export function anyBlock(random: Random, rows: number, columns: number, layout: string) {
  if (layout === "sparse") {
    const lists = times(rows, () => range(columns).filter(() => random.chance(0.6)));
    // A block can be a slice of a longer matrix, so its entries need not start at 0.
    const indices = [0, 0].concat(lists.flat());
    const rowStarts = offsetsOf(lists.map(({ length }) => length)).map((start) => start + 2);
    const values = floats(indices.length, () => anyValue(random));
    return { rows, columns, values, rowStarts, indices };
  }
  const values = floats(rows * (columns + 1), () => anyValue(random));
  const picked = random.permutation(columns + 1).slice(1);
  return layout !== "column-major"
    ? { rows, columns, values, rowStride: columns + 1, columnStarts: picked }
    : { rows, columns, values, rowStride: 1, columnStarts: picked.map((at) => at * rows) };
}

/** Bins for each feature. One has so many that its cells need their full width. */
export function anyBinCounts(random: Random, features: number, { layout, cellBytes }): number[] {
  const counts = times(features, () => random.integer(0, 6));
  const others = counts.reduce((sum, bins) => sum + bins + 1, 0);
  const wide = random.integer(0, features - 1);
  const fullByte = layout !== "sparse" ? 255 : 256 - others + counts[wide];
  counts[wide] = { 1: fullByte, 2: 700, 4: 66_000 }[cellBytes];
  return counts;
}

export function anyPage(random: Random, rows: number, features: number, { layout, cellBytes }) {
  const counts = anyBinCounts(random, features, { layout, cellBytes });
  const offsets = offsetsOf(counts.map((bins) => bins + 1));
  const bin = (feature) =>
    random.chance(0.1) ? counts[feature] : random.integer(0, counts[feature]);
  const lists = times(
    rows,
    () =>
      layout !== "sparse"
        ? times(features, bin)
        : range(features).filter(() => random.chance(0.6)).map((it) => offsets[it] + bin(it)),
  );
  const Cells = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[cellBytes];
  const cells = new Uint8Array(new Cells(lists.flat()).buffer);
  const rowStarts = layout !== "sparse" ? [] : offsetsOf(lists.map(({ length }) => length));
  const byFeature = layout === "transposed" ? range(features) : [];
  const transposed = new Uint8Array(
    new Cells(byFeature.flatMap((feature) => lists.map((row) => row[feature]))).buffer,
  );
  return { rows, cellBytes, cells, transposed, rowStarts, offsets };
}

/** Deals the rows to nodes of uneven size, some empty. Rows rise within a node. */
export function anyNodes(random: Random, rows: number, count: number) {
  const choices = times(count + 1, () => random.integer(0, count - 1));
  const groups = times(count, () => []);
  for (let row = 0; row < rows; row++) groups[random.pick(choices)].push(row);
  const offsets = offsetsOf(groups.map(({ length }) => length));
  return { order: groups.flat(), spans: times(count, (i) => [offsets[i], offsets[i + 1]]) };
}

/** Gradients and hessians below 1 in size: some zero, some tiny and some halfway between units. */
export function anyPairs(random: Random, rows: number): Float32Array {
  return floats(2 * rows, (i) => {
    const size = random.pick([0, 1e-30, random.integer(0, 31) / 32, random.next(), random.next()]);
    return i % 2 === 0 && random.chance() ? -size : size;
  });
}

export function anyScale(random: Random) {
  return { gradient: 2 ** random.pick([4, 30, 44]), hessian: 2 ** random.pick([4, 30, 44]) };
}

/** Row weights up to 4 with some zeros, or none at all. */
export function anyWeights(random: Random, rows: number): Float32Array {
  return floats(random.chance() ? rows : 0, () => random.chance(0.1) ? 0 : random.real(0, 4));
}

/** The bounds of a time that is exact, open above, open below, or in a closed interval. */
export function anyInterval(random: Random): number[] {
  const time = random.real(0.5, 4);
  return random.pick([[time, time], [time, Infinity], [0, time], [time, 2 * time]]);
}

/** A prediction that often ties with others. */
export function anyScore(random: Random): number {
  return random.chance() ? random.pick([-1, -0, 0, 2]) : random.real(-3, 3);
}

/** Groups of up to 40 rows, which do not lie together. */
export function anyGroups(random: Random, rows: number) {
  const shuffled = random.permutation(rows);
  const starts = [0];
  while (starts.at(-1) < rows) {
    starts.push(Math.min(starts.at(-1) + random.integer(1, random.pick([4, 40])), rows));
  }
  const lists = starts.slice(1).map((end, i) =>
    shuffled.slice(starts[i], end).sort((a, b) => a - b)
  );
  return { rows: lists.flat(), starts, weights: lists.map(() => random.real(0, 4)) };
}

export function anyRule(random: Random) {
  return {
    scale: anyScale(random),
    lambda: random.pick([0, 1, 7.5]),
    alpha: random.pick([0, 0, 0.4]),
    maxDeltaStep: random.pick([0, 0, 0.3]),
    minChildWeight: random.pick([0, 0.5, 2]),
  };
}

export function anyBounds(random: Random, count: number): number[] {
  const bounds = () => [random.pick([-Infinity, -0.4, 0.1]), random.pick([0.1, 0.5, Infinity])];
  return times(count, bounds).flat();
}
