import { test } from "vitest";
import * as twins from "./twins/sketch.ts";
import { offsetsOf } from "../support/arrays.ts";
import { forSizes } from "../support/property.ts";
import { Random, range, times } from "../support/random.ts";
import { expectTwin } from "../support/run_kernel.ts";
import { anyBinCounts, anyBlock, PAGE_LAYOUTS } from "./inputs.ts";

/** Columns with unused room between them. A mask leaves some digits the same in all keys. */
function anyColumns(random, count: number, longest: number, withRows: boolean) {
  const lengths = times(count, (i) => i === 0 ? longest : random.integer(0, longest));
  const offsets = offsetsOf(lengths.map((length) => length + 2));
  const keys = lengths.flatMap((length) => {
    const mask = random.pick([0xffffffff, 0xffffffff, 0xffc00000, 0x003ff807, 0x7, 0]);
    return times(length + 2, () => (random.integer(0, 2 ** 32 - 1) & mask) >>> 0);
  });
  return {
    starts: offsets.slice(0, -1),
    ends: lengths.map((length, i) => offsets[i] + length),
    keys,
    rows: withRows ? keys.map(() => random.integer(0, 999)) : [],
  };
}

test.each(["dense", "column-major", "sparse"])(
  "gatherColumns appends the present values of a %s block as ordered keys",
  (layout) => {
    forSizes({ large: [512, 7001] }, (rows, random) => {
      const columns = rows > 500 ? 7 : random.integer(0, 5);
      const starts = times(columns, (column) => column * (rows + 3));
      const room = new Uint32Array(columns * (rows + 3)).fill(77);
      // The room past the end of a column is the kernel's to use.
      const view = ({ block, ends, keys, rows }) => ({
        block,
        ends,
        keys: starts.map((start, i) => keys.slice(start, ends[i])),
        rows: starts.map((start, i) => rows.slice(start, ends[i])),
      });
      expectTwin("gatherColumns", twins.gatherColumns, {
        block: anyBlock(random, rows, columns, layout),
        firstRow: random.integer(0, 1000),
        ends: starts.map((start) => start + random.integer(0, 3)),
        keys: room,
        rows: random.chance() ? room : [],
      }, { view });
    });
  },
);

test.each([true, false])("sortColumns sorts each column stably (with rows: %s)", (withRows) => {
  forSizes({ large: [96, 97, 5000], small: 300 }, (longest, random) => {
    const count = longest > 1000 ? 8 : random.integer(1, 4);
    expectTwin("sortColumns", twins.sortColumns, {
      columns: anyColumns(random, count, longest, withRows),
    });
  });
});

test.each([true, false])("sortColumns lets threads share a column (with rows: %s)", (withRows) => {
  const random = new Random(1);
  for (const count of [1, 1, 2]) {
    expectTwin("sortColumns", twins.sortColumns, {
      columns: anyColumns(random, count, 41_003, withRows),
    });
  }
});

test.each<[string, (at: number) => number]>([
  ["rising", (at) => at],
  ["falling", (at) => 2 ** 32 - 1 - at],
  ["mostly the least", (at) => at % 50 === 1 ? at : 0],
  ["mostly the greatest", (at) => at % 50 === 1 ? at : 2 ** 32 - 1],
])("sortColumns sorts keys that are %s, at every short length", (_, keyAt) => {
  const lengths = [...range(140), 3000];
  const offsets = offsetsOf(lengths);
  const keys = lengths.flatMap((length) => times(length, keyAt));
  const columns = { starts: offsets.slice(0, -1), ends: offsets.slice(1), keys, rows: [] };
  expectTwin("sortColumns", twins.sortColumns, { columns });
});

test("sortColumns handles no columns, and thousands of short ones", () => {
  forSizes({ large: [3001], runs: 2 }, (count, random) => {
    expectTwin("sortColumns", twins.sortColumns, { columns: anyColumns(random, count, 9, true) });
  });
});

test("accumulateWeights gives the running weight along each column", () => {
  forSizes({ large: [2500], small: 20 }, (count, random) => {
    const columns = anyColumns(random, count, 40, true);
    expectTwin("accumulateWeights", twins.accumulateWeights, {
      columns,
      weights: times(1000, () => random.integer(1, 2 ** 45)),
      totals: columns.keys.map(() => -1),
    });
  });
});

test.each([...PAGE_LAYOUTS, { layout: "column-major", cellBytes: 1 }])(
  "binRows puts each value in the last bin that starts at or below it ($layout, $cellBytes bytes)",
  ({ layout, cellBytes }) => {
    forSizes({ large: [256, 1031], runs: 6 }, (rows, random) => {
      const sparse = layout === "sparse";
      const features = rows > 1000 ? 20 : random.integer(1, 6);
      const block = anyBlock(random, rows, features, layout);
      const counts = anyBinCounts(random, features, { layout, cellBytes });
      const lows = counts.flatMap((bins) => {
        const step = bins < 64 ? 8 : 2 ** -Math.floor(Math.log2(bins / 64));
        return [...range(bins).map((bin) => -30 + bin * step), Infinity];
      });
      // The block lands between rows of the page that must stay as they are.
      const firstRow = random.integer(0, 3);
      const lengths = times(
        firstRow + rows + 1,
        (row) =>
          sparse && row >= firstRow && row < firstRow + rows
            ? block.rowStarts[row - firstRow + 1] - block.rowStarts[row - firstRow]
            : features,
      );
      const rowStarts = offsetsOf(lengths);
      const cells = new Uint8Array(rowStarts.at(-1) * cellBytes).fill(0xab);
      const page = {
        rows: lengths.length,
        cellBytes,
        cells,
        transposed: layout === "transposed" ? cells : [],
        rowStarts: sparse ? rowStarts : [],
        offsets: offsetsOf(counts.map((bins) => bins + 1)),
      };
      expectTwin("binRows", twins.binRows, { block, page, firstRow, lows });
    });
  },
);

test("binRows finds every bin, whichever search the number of bins calls for", () => {
  for (const bins of [1, 8, 32, 33, 40, 41, 256, 1024, 1025]) {
    const halves = times(2 * bins + 4, (i) => i / 2 - 1);
    const values = [NaN, -Infinity, Infinity, ...halves, ...times(32, () => NaN)];
    const rows = values.length;
    expectTwin("binRows", twins.binRows, {
      block: { rows, columns: 1, values, rowStride: 1, columnStarts: [0] },
      page: { rows, cellBytes: 2, cells: new Uint8Array(2 * rows), offsets: [0, bins + 1] },
      firstRow: 0,
      lows: [...range(bins), Infinity],
    });
  }
});
