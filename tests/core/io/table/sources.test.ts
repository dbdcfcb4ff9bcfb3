import { Buffer } from "node:buffer";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { formatOf } from "../../../../core/io/table/formats.ts";
import { readBatches } from "../../../../core/io/table/read_table.ts";
import { withSource } from "../../../../core/io/table/source/open_source.ts";
import { scratchFile, scratchFolder } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";

function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

const readAll = (files: Parameters<typeof folderWith>[0]) =>
  readTable(join(folderWith(files), "*"));

test("a pattern gives its files in code point order, and paths stay in the order given", async () => {
  const folder = folderWith({ "p9": "n\n3", "p10": "n\n2", "z[1]": "n\n1", "z1": "n\n0" });
  mkdirSync(join(folder, "past"));
  expect(cells(await readTable([join(folder, "z[1]"), join(folder, "p*")]))).toEqual({
    n: [1, 2, 3],
  });
  await expect(readTable(join(folder, "*.csv"))).rejects.toThrow("no file matches it");
});

test("a code in any file makes the column text in all of them", async () => {
  expect(cells(await readAll({ a: "zip\n94110", b: "zip\n02134", c: "zip\n10001" })))
    .toEqual({ zip: ["94110", "02134", "10001"] });
});

test("a file that differs in a column's kind, or lacks it, is named", async () => {
  await expect(readAll({ a: "n\n1", b: "n\nnone" })).rejects.toThrow(/b, line 2, column "n"/);
  await expect(readAll({ a: "n,m\n1,2", b: "n\n3" })).rejects.toThrow(/b lacks the column "m"/);
});

test("a key that one JSON file never has is missing there", async () => {
  expect(cells(await readAll({ a: '{"n":1}', b: "[]", c: '{"m":2}' }))).toEqual({
    n: [1, null],
    m: [null, 2],
  });
});

test("side files are no parts of a table, and keep the groups of their files apart", async () => {
  const rows = "1 1:1\n0 1:2\n";
  const { qid } = cells(await readAll({ "a": rows, "a.query": "2", "b": rows, "b.query": "1\n1" }));
  expect([qid[0] === qid[1], new Set(qid).size]).toEqual([true, 3]);
});

test("a long gzipped LIBSVM file comes in batches, through which its side files run", async () => {
  const row = `1${Array.from({ length: 99 }, (_, i) => ` ${i}:1`).join("")}\n`;
  const weights = Array.from({ length: 6000 }, (_, i) => i);
  const folder = folderWith({
    "t.gz": gzipSync(row.repeat(6000)),
    "t.weight": weights.join("\n"),
    "t.query": "10\n0\n5990",
  });
  const batches = await Array.fromAsync(readBatches([join(folder, "t.gz")]));
  expect(batches).toHaveLength(2);
  expect(batches.flatMap((batch) => cells(batch).weight)).toEqual(weights);
  expect(batches.flatMap((batch) => cells(batch).qid)).toEqual(weights.map((i) => i < 10 ? 0 : 2));
  expect(String(batches[1].locate(batches[1].rows - 1))).toMatch(/line 6000$/);
});

/** Too large to be unpacked in memory. Its first rows mislead the reader, which starts again. */
const LARGE = Buffer.concat(
  ['{"land":"NA"}', " ".repeat(9 << 20), '{"land":"NO"}'].map((member) => gzipSync(member)),
);

test("a large gzip file of several members is unpacked in the cache folder, and leaves nothing", async () => {
  const [path, cacheDir] = [scratchFile("t", LARGE), scratchFolder()];
  expect(cells(await readTable(path, {}, { cacheDir }))).toEqual({ land: ["NA", "NO"] });
  expect(readdirSync(cacheDir)).toEqual([]);
  await expect(readTable(path, {}, { cacheDir: join(cacheDir, "absent") })).rejects.toThrow(
    "the cache in",
  );
});

test.runIf(existsSync("/proc/self/fd"))(
  "files are closed after an error, and when the caller stops early",
  async () => {
    const paths = [scratchFile("t", "a\n1"), scratchFile("t", '{"a":')];
    const round = async () => {
      await readTable(paths).catch(() => {});
      for await (const _ of readBatches(paths)) break;
    };
    await round();
    const before = readdirSync("/dev/fd").length;
    for (let i = 0; i < 20; i++) await round();
    expect(readdirSync("/dev/fd").length).toBeLessThan(before + 10);
  },
);

const PACKED = gzipSync("a\n1\n");
const ZEROS = gzipSync(new Uint8Array(16 << 20));

test.each<[string, Uint8Array, RegExp]>([
  ["is cut short", PACKED.subarray(0, -4), /cut short or damaged/],
  ["has a wrong checksum", PACKED.with(-6, ~PACKED.at(-6)!), /cut short or damaged/],
  ["holds another", gzipSync(PACKED), /gzipped twice/],
  ["holds an archive", gzipSync(`${"t.csv".padEnd(257, "\0")}ustar\0`), /a tar archive/],
  ["unpacks without end", Buffer.concat(Array(1000).fill(ZEROS)), /more than 500 times its size/],
])("a gzip file that %s is refused", async (_, bytes, message) => {
  await expect(readTable(scratchFile("t", bytes))).rejects.toThrow(message);
});

test.each([["JSON", '[{"a":1}]'], ["LIBSVM", "1 2:3\n"], ["CSV", "a,b\n"]])(
  "%s is recognised in UTF-16 of either order, with and without a mark",
  async (name, text) => {
    for (const little of [text, `\ufeff${text}`].map((it) => Buffer.from(it, "utf16le"))) {
      for (const bytes of [little, Buffer.from(little).swap16()]) {
        expect(await withSource(scratchFile("t", bytes), formatOf)).toMatchObject({ name });
      }
    }
  },
);
