import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import type { ReadOptions } from "../../../../core/table/table.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

type SchemaElement = NonNullable<Layout["schema"]>[number];
type Field = Omit<SchemaElement, "name"> & { data: unknown[] };
type Layout = Partial<Parameters<typeof parquetWriteBuffer>[0]>;

function encode(fields: Record<string, Field>, layout: Layout = {}): Uint8Array {
  const entries = Object.entries(fields);
  const elements = entries.map(([name, { data: _, ...element }]): SchemaElement => (
    { name, repetition_type: "OPTIONAL", ...element }
  ));
  return new Uint8Array(parquetWriteBuffer({
    columnData: entries.map(([name, { data }]) => ({ name, data })),
    schema: [{ name: "root", num_children: entries.length }, ...elements],
    ...layout,
  }));
}

function read(bytes: Uint8Array, options?: ReadOptions) {
  return readTable(scratchFile("t.parquet", bytes), options);
}

const text = (data: unknown[]): Field => ({ type: "BYTE_ARRAY", converted_type: "UTF8", data });

test("each Parquet type becomes numbers, dates or categories, and null is missing", async () => {
  const nanos = { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "NANOS" } as const;
  const table = await read(encode({
    long: { type: "INT64", data: [2n ** 40n + 1n, null, -3n] },
    float: { type: "FLOAT", repetition_type: "REQUIRED", data: [0.5, NaN, Infinity] },
    price: {
      type: "INT32",
      converted_type: "DECIMAL",
      scale: 2,
      precision: 9,
      data: [0.3, -2, null],
    },
    flag: { type: "BOOLEAN", data: [true, null, false] },
    day: { type: "INT32", converted_type: "DATE", data: [1, -1, null] },
    time: { type: "INT64", logical_type: nanos, data: [1_700_000_000_001_500_000n, null, 0n] },
    city: text(["Oslo", null, "Lima"]),
  }));
  expect(cells(table)).toEqual({
    long: [2 ** 40 + 1, null, -3],
    float: [0.5, null, Infinity],
    price: [0.3, -2, null],
    flag: [1, null, 0],
    day: [86_400_000, -86_400_000, null],
    time: [1_700_000_000_001.5, null, 0],
    city: ["Oslo", null, "Lima"],
  });
  expect(table.columns.filter(({ kind }) => kind === "date")).toHaveLength(2);
  expect(table.columns[3]).toMatchObject({ booleans: true });
  expect(table.columns[1].values).toBeInstanceOf(Float32Array);
});

test.each(["UNCOMPRESSED", "SNAPPY", "GZIP"] as const)(
  "%s row groups with different dictionaries join into one column",
  async (codec) => {
    const n = Array.from({ length: 1000 }, (_, i) => i % 7 === 0 ? null : Math.floor(i / 40));
    const city = n.map((value) => value === null ? null : `city ${30 - value}`);
    const layout = { codec, rowGroupSize: 300, pageSize: 256, compressors: { GZIP: gzipSync } };
    const bytes = encode({ n: { type: "INT32", data: n }, city: text(city) }, layout);
    expect(cells(await read(bytes))).toEqual({ n, city });
  },
);

test("the caller's kinds convert a column, or say why they cannot", async () => {
  const bytes = encode({ zip: { type: "INT64", data: [7n, null] }, n: text(["1.5", "x"]) });
  expect(cells(await read(bytes, { kindOf: () => "category" })).zip).toEqual(["7", null]);
  await expect(read(bytes, { kindOf: () => "number" }))
    .rejects.toThrow('t.parquet, row 2, column "n": expected a number, found "x"');
  await expect(read(bytes, { kindOf: () => "date" }))
    .rejects.toThrow('column "zip": expected a date, found "7"');
});

test("empty text is missing, and text that is all ISO dates is dates", async () => {
  const table = await read(encode({ day: text(["1970-01-02", ""]), city: text(["", "NA"]) }));
  expect(cells(table)).toEqual({ day: [86_400_000, null], city: [null, "NA"] });
});

test("a struct that is never null gives dotted columns, unless it is skipped", async () => {
  const bytes = new Uint8Array(parquetWriteBuffer({
    columnData: [{ name: "point", data: [{ x: 1 }] }, { name: "n", data: [2] }],
    schema: [
      { name: "root", num_children: 2 },
      { name: "point", repetition_type: "REQUIRED", num_children: 1 },
      { name: "x", repetition_type: "REQUIRED", type: "INT32" },
      { name: "n", repetition_type: "REQUIRED", type: "INT32" },
    ],
  }));
  expect(cells(await read(bytes))).toEqual({ "point.x": [1], n: [2] });
  expect(cells(await read(bytes, { skip: (name) => name === "point" }))).toEqual({ n: [2] });
});

test("a file that is cut short is refused", async () => {
  const bytes = encode({ city: text(["Oslo"]) });
  await expect(read(bytes.subarray(0, -10))).rejects.toThrow("cut short");
});

test("three million flights end with the rows that hyparquet's own reader gives", async () => {
  const path = fileURLToPath(
    new URL("../../../../node_modules/vega-datasets/data/flights-3m.parquet", import.meta.url),
  );
  const table = await readTable(path);
  const rowStart = 2_999_900;
  const file = await asyncBufferFromFile(path);
  const expected = await parquetReadObjects({ file, compressors, rowStart });
  expect(table.rows).toBe(3_000_000);
  for (const column of table.columns) {
    const isText = column.kind === "category";
    expect(Array.from(column.values.subarray(rowStart), (v) => isText ? column.categories[v] : v))
      .toEqual(expected.map((row) => isText ? row[column.name] : Number(row[column.name])));
  }
});
