import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { Dataset, train } from "../../../../mod.ts";
import { digestOf } from "../../../support/models.ts";
import { times } from "../../../support/random.ts";
import { scratchFolder } from "../../../support/scratch.ts";
import { onRanks } from "../../../support/world.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function folderOf(files: Record<string, string | Uint8Array>, name = "sales"): string {
  const root = join(scratchFolder(), "seed=3", "_work", name);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

const parquet = (...data: number[]) =>
  new Uint8Array(parquetWriteBuffer({ columnData: [{ name: "y", data, type: "DOUBLE" }] }));

const SPARK = {
  "_SUCCESS": "",
  "_temporary/0/year=2025/city=x/part-0.parquet": parquet(9),
  "year=2023/city=S%C3%A3o%20Paulo%2F1/part-0.parquet": parquet(1, 2),
  "year=2023/city=S%C3%A3o%20Paulo%2F1/.part-0.parquet.crc": "crc",
  "year=2024/city=100%/part-0.parquet": parquet(3),
  "year=2024/city=100%/part-1.parquet": "",
  "year=2024/city=100%/part-2.parquet": parquet(),
  "year=2024/city=__HIVE_DEFAULT_PARTITION__/part-0.parquet": parquet(4),
};
const read = async (paths, options = {}) => cells(await readTable(paths, options));

test.each(["", "/", "/**/*.parquet", "/*/*/*", "/**"])(
  "a folder, as FOLDER%s, is a table",
  async (end) => {
    expect(await read(folderOf(SPARK) + end)).toEqual({
      y: [1, 2, 3, 4],
      year: [2023, 2023, 2024, 2024],
      city: ["São Paulo/1", "São Paulo/1", "100%", null],
    });
  },
);

test("a folder may have the signs of a pattern in its name", async () => {
  expect(await read(folderOf({ "a.csv": "y\n1\n" }, "{a,b} [1]"))).toEqual({ y: [1] });
});

test("folders on the way to the rows give a column only if it differs or is asked for", async () => {
  const root = folderOf({ "k=1/a.csv": "y\n1\n", "k=2/a.csv": "y\n2\n" });
  const [one, two] = ["k=1/a.csv", "k=2/a.csv"].map((path) => join(root, path));
  expect(await read(one)).toEqual({ y: [1] });
  expect(await read(dirname(one))).toEqual({ y: [1] });
  expect(await read(one, { names: ["k"] })).toEqual({ y: [1], k: [1] });
  expect(await read([one, two])).toEqual({ y: [1, 2], k: [1, 2] });
  expect(await read(root, { skip: (name) => name === "k" })).toEqual({ y: [1, 2] });
});

test("a column of the file wins over its folder", async () => {
  expect(await read(folderOf({ "k=1/a.csv": "k,y\n7,1\n" }))).toEqual({ k: [7], y: [1] });
});

test("a pattern that names hidden files gets them", async () => {
  expect((await read(`${folderOf(SPARK)}/_temp*/**/*.parquet`)).y).toEqual([9]);
});

test("parts without rows are harmless", async () => {
  const files = { "0.csv": "", "1.csv.gz": gzipSync(""), "2.csv": "s,y\n", "3.csv": "s,y\na,1\n" };
  expect(await read(folderOf(files))).toEqual({ s: ["a"], y: [1] });
});

test.each([
  [{ _SUCCESS: "" }, /a folder without files of rows/],
  [{ "a.csv": "" }, /is empty/],
  [{ "_delta_log/0.json": "{}", "a.parquet": parquet(1) }, /Delta Lake/],
])("a folder that is no table is refused: %#", async (files, message) => {
  await expect(read(folderOf(files))).rejects.toThrow(message);
});

test("workers that share a folder train the model of a single process", async () => {
  const part = (k: number) => `x,y\n${times(20_000, (i) => `${i % 9},${k + i % 2}\n`).join("")}`;
  const root = folderOf({
    "k=1/a.csv": part(1),
    "k=1/b.csv": "",
    "k=5/a.csv": part(5),
    _SUCCESS: "",
  });
  async function run(communicator?) {
    const data = await Dataset.fromFile(root, { label: "y", communicator });
    const { booster } = await train(data, {}, { rounds: 2, threads: 1, communicator });
    return [data.features, digestOf(booster)];
  }
  const alone = await run();
  expect(alone[0]).toEqual(["x", "k"]);
  expect(await onRanks(3, run)).toEqual([alone, alone, alone]);
});
