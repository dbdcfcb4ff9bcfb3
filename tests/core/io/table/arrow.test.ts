import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { zstdCompressSync, zstdDecompressSync } from "node:zlib";
import {
  CompressionType,
  setCompressionCodec,
  tableFromArrays,
  tableFromIPC,
  tableToIPC,
} from "@uwdata/flechette";
import { expect, test } from "vitest";
import { DataError } from "../../../../core/base/errors.ts";
import { readArrow } from "../../../../core/io/table/arrow/read_arrow.ts";
import { readParquet } from "../../../../core/io/table/parquet/read_parquet.ts";
import { readBatches } from "../../../../core/io/table/read_table.ts";
import { cellsOfArrow } from "../../../../core/table/arrow_table.ts";
import { tidy } from "../../../../core/table/category_text.ts";
import { buildTable } from "../../../../core/table/table_builder.ts";
import { Dataset } from "../../../../mod.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function fixture(name: string): string {
  const text = readFileSync(
    new URL(`../../../fixtures/arrow/${name}.base64`, import.meta.url),
    "utf8",
  );
  return scratchFile(name, Buffer.from(text, "base64"));
}

const MS = 1_700_000_000_000;
const EXPECTED = {
  long: [2 ** 40 + 1, null, -3],
  half: [0.5, null, -2],
  price: [0.3, null, -2],
  flag: [1, null, 0],
  day: [86_400_000, null, -86_400_000],
  s: [MS, null, -1000],
  ms: [MS + 1, null, -1],
  us: [MS + 0.5, null, -0.25],
  ns: [MS + 0.25, null, -0.5],
  city: ["Oslo", null, "Łódź"],
  note: ["a text of more than twelve bytes", null, "NA"],
  none: [null, null, null],
};

test.each(["lz4.arrow", "zstd.arrows", "polars.arrow", "table.parquet"])(
  "%s has the same cells for every type and unit of time",
  async (name) => {
    const table = await readTable(fixture(name));
    expect(cells(table)).toEqual(EXPECTED);
    expect(table.columns.filter(({ kind }) => kind === "date").map(({ name }) => name))
      .toEqual(["day", "s", "ms", "us", "ns"]);
    expect(table.columns[3]).toMatchObject({ booleans: true });
  },
);

test.each([{}, { useDate: true, useDecimalInt: true }, {
  useBigInt: true,
  useBigIntTimestamp: true,
}])(
  "a table in memory has the same cells when it was loaded with %j",
  (options) => {
    setCompressionCodec(CompressionType.ZSTD, {
      decode: (bytes) => new Uint8Array(zstdDecompressSync(bytes)),
      encode: zstdCompressSync,
    });
    const table = tableFromIPC(new Uint8Array(readFileSync(fixture("zstd.arrows"))), options);
    expect(cells({ columns: buildTable(cellsOfArrow(table, {}), {}).columns.map(tidy) })).toEqual(
      EXPECTED,
    );
  },
);

test("a stream may extend and replace a dictionary", async () => {
  expect(cells(await readTable(fixture("deltas.arrows")))).toEqual({
    city: ["Oslo", "Oslo", "Lima", "Rome"],
  });
});

test("long and short record batches come in batches of a bounded size", async () => {
  const n = Float64Array.from({ length: 200_000 }, (_, i) => i);
  for (const maxBatchRows of [200_000, 999]) {
    const table = tableFromArrays({ n }, { maxBatchRows });
    const batches = await Array.fromAsync(readBatches([scratchFile("t", tableToIPC(table, {})!)]));
    expect(Math.max(...batches.map(({ rows }) => rows))).toBe(2 ** 16);
    expect(batches.flatMap(({ columns }) => [...columns[0].values]).join()).toBe(n.join());
  }
});

test("a nested column is refused by name unless it is ignored", async () => {
  const table = tableFromArrays({ tags: [[1, 2]], n: [2] });
  const path = scratchFile("t", tableToIPC(table, {})!);
  await expect(Dataset.fromFile(path)).rejects.toThrow(/column "tags".*nested/);
  expect(() => Dataset.fromArrow(table)).toThrow(/column "tags".*nested/);
  expect((await Dataset.fromFile(path, { ignore: ["tags"] })).features).toEqual(["n"]);
  expect(Dataset.fromArrow(table, { ignore: ["tags"] }).features).toEqual(["n"]);
});

test("bytes are not a table", () => {
  expect(() => Dataset.fromArrow(new Uint8Array(8) as never)).toThrow("tableFromIPC");
});

test.each([["lz4.arrow", readArrow], ["zstd.arrows", readArrow], ["table.parquet", readParquet]])(
  "%s is refused when it is cut short, and no damaged byte crashes the reader",
  async (name, reader) => {
    const whole = new Uint8Array(readFileSync(fixture(name)));
    const failureOf = (bytes: Uint8Array) => {
      const read = (start: number, end: number) => Promise.resolve(bytes.slice(start, end));
      return Array.fromAsync(reader({ path: name, size: bytes.length, read }, {}, {}))
        .then(() => undefined, (error) => error);
    };
    for (const cut of [3, 20, 501]) {
      expect((await failureOf(whole.subarray(0, -cut)))?.message).toMatch("cut short");
    }
    let accepted = 0;
    for (let at = 3; at < whole.length; at += 41) {
      const error = await failureOf(whole.with(at, 0x7f));
      if (error) expect(error).toBeInstanceOf(DataError);
      if (!error) accepted++;
    }
    expect(accepted).toBeGreaterThan(0);
  },
);
