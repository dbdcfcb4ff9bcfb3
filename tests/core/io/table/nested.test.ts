import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { tableFromIPC } from "@uwdata/flechette";
import { describe, expect, test } from "vitest";
import { cellsOfArrow } from "../../../../core/table/arrow_table.ts";
import { buildTable } from "../../../../core/table/table_builder.ts";
import { scratchFile } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function bytesOf(name: string): Uint8Array {
  const url = new URL(`../../../fixtures/arrow/${name}.base64`, import.meta.url);
  return new Uint8Array(Buffer.from(readFileSync(url, "utf8"), "base64"));
}

const read = (content: string | Uint8Array, options = {}) =>
  readTable(scratchFile("t", content), options);
const without = (...names: string[]) => ({ skip: (name) => names.includes(name), onWarning() {} });

describe.each<[string, (options) => Promise<ReturnType<typeof buildTable>>]>([
  ["Feather", (options) => read(bytesOf("frame.arrow"), options)],
  ["Parquet", (options) => read(bytesOf("frame.parquet"), options)],
  ["Parquet with pages of version 2", (options) => read(bytesOf("frame_v2.parquet"), options)],
  [
    "an Arrow table",
    (options) =>
      Promise.resolve(tableFromIPC(bytesOf("frame.arrow"))).then((table) =>
        buildTable(cellsOfArrow(table, options), options)
      ),
  ],
])("a data frame of pandas as %s", (_, readFrame) => {
  test("has dotted columns for its structs, units for its times, and no index", async () => {
    const table = await readFrame(without("plan.tags"));
    expect(cells(table)).toEqual({
      took: [1500, null, 3],
      start: [1e6, null, 3600e6],
      "plan.tier": ["pro", null, null],
      "plan.use.seats": [4, null, null],
      "plan.use.wait": [2e6, null, null],
    });
    expect(table.columns.map((it) => it.kind === "number" && it.unit || "")).toEqual([
      "ms",
      "µs",
      "",
      "",
      "µs",
    ]);
  });

  test("loses a whole struct that is left out, and keeps an index that is named", async () => {
    const table = cells(await readFrame({ ...without("plan"), names: ["customer"] }));
    expect(Object.keys(table)).toEqual(["took", "start", "customer"]);
    expect(table.customer).toEqual([7, 3, 5]);
  });

  test("is refused for a list, by its path", async () => {
    await expect(readFrame(without())).rejects.toMatchObject({ column: "plan.tags" });
  });
});

test("bytes in Parquet are text only if they are UTF-8", async () => {
  await expect(read(bytesOf("binary.parquet"))).rejects.toThrow(/"blob".*binary values/);
  expect(cells(await read(bytesOf("binary.parquet"), without("blob")))).toEqual({
    old: ["Oslo", "Łódź"],
  });
});

const ROWS = [
  { y: 1, plan: null },
  { y: 2, plan: { tier: "pro", use: { seats: 4 } } },
  { y: 3, plan: { use: {}, tier: "free" }, owner: { tier: "x" } },
];

test.each([JSON.stringify(ROWS), ROWS.map((row) => JSON.stringify(row)).join("\n")])(
  "objects in JSON become dotted columns: %#",
  async (text) => {
    expect(cells(await read(text))).toEqual({
      y: [1, 2, 3],
      "plan.tier": [null, "pro", "free"],
      "plan.use.seats": [null, 4, null],
      "owner.tier": [null, null, "x"],
    });
    expect(cells(await read(text, without("plan", "owner.tier")))).toEqual({ y: [1, 2, 3] });
  },
);

test("a path that is also a key of its own is refused", async () => {
  await expect(read('[{"a.b":1,"a":{"b":2}}]')).rejects.toMatchObject({ code: "duplicate_column" });
});

test("pandas' default JSON does not pass for one row", async () => {
  const text = '{"a":{"0":1,"1":2},"b":{"0":3,"1":4}}';
  await expect(read(text)).rejects.toThrow('orient="records"');
  expect(cells(await read(text, { names: ["a.0"] }))["a.0"]).toEqual([1]);
});
