import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Booster, Dataset, train } from "../../../../mod.ts";
import { scratchFile, scratchFolder } from "../../../support/scratch.ts";
import { cells } from "./cells.ts";
import { readTable } from "./read_table.ts";
import { arrowOf, type Columns, SAVE, someRows } from "./saved_tables.ts";

const ROWS = Array.from({ length: 120 }, (_, row) => row);
const FEATURES: Columns = [
  ['a"b', ROWS.map((i) => i % 9 === 4 ? null : (i * 37 % 101) / 10 + 0.05)],
  ["x[0]", ROWS.map((i) => i * 13 % 17)],
  ["age<30", ROWS.map((i) => i % 11 === 5 ? null : i % 3 === 0)],
  ["net, kg", ROWS.map((i) => i % 13 === 6 ? null : ["Oslo", "Łódź", "Lima"][i * i % 7 % 3])],
  ["__proto__", ROWS.map((i) => new Date(Date.UTC(2024, 2, 1 + i * 7 % 60, i % 24, 0, 0, i)))],
  ["2024", ROWS.map((i) => i % 2)],
];
const TABLE: Columns = [...FEATURES, ["y", ROWS.map((i) => i * 31 % 23 + 9 * (i % 2) + 0.5)]];
const label = "y";

async function modelFile(data: Dataset): Promise<string> {
  const path = join(scratchFolder(), "model.json");
  await (await train(data, { max_depth: 4 }, { rounds: 4, threads: 1 })).booster.save(path);
  return path;
}
const modelOf = async (data: Dataset) => readFileSync(await modelFile(data), "utf8");

const plain = await Dataset.fromFile(scratchFile("plain", SAVE.CSV(TABLE)), { label });
const expected = await modelOf(plain);
const booster = await Booster.load(await modelFile(plain));

test("the model that the formats are compared by uses every feature", () => {
  expect(booster.features).toEqual(FEATURES.map(([name]) => name));
  expect(booster.importance("weight")).toHaveLength(FEATURES.length);
});

describe.each(Object.entries(SAVE))("%s", (_, save) => {
  test("gives the same model, plain, gzipped and streamed", async () => {
    const content = save(TABLE);
    expect(await modelOf(await Dataset.fromFile(scratchFile("t", content), { label }))).toBe(
      expected,
    );
    using data = await Dataset.fromFile(scratchFile("t", gzipSync(content)), {
      label,
      stream: true,
    });
    expect(await modelOf(data)).toBe(expected);
  });

  test("gives the same model when it is split over files", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "part-c"), save(someRows(TABLE, 51)));
    writeFileSync(join(folder, "part-a"), save(someRows(TABLE, 0, 50)));
    writeFileSync(join(folder, "part-b"), save(someRows(TABLE, 50, 51)));
    expect(await modelOf(await Dataset.fromFile(join(folder, "part-*"), { label }))).toBe(expected);
  });

  test("is scored by a loaded model, whatever the order, case and spaces of its names", async () => {
    const renamed: Columns = TABLE.toReversed().map((
      [name, cells],
    ) => [` ${name.toUpperCase()}`, cells]);
    const path = scratchFile("t", save(renamed));
    for (
      const data of [
        await Dataset.fromFile(path, { label, like: booster }),
        await Dataset.fromFile(path),
      ]
    ) {
      expect(booster.predict(data)).toEqual(booster.predict(plain));
    }
  });

  test("has its exact name chosen over a similar one, which may come first", async () => {
    const path = scratchFile(
      "t",
      save([["Y", [1, 2]], ["y", [3, 4]], ["ID", [5, 6]], ["id", [7, 8]]]),
    );
    const data = await Dataset.fromFile(path, { label, ignore: ["id"] });
    expect([data.features, [...data.labels]]).toEqual([["Y", "ID"], [3, 4]]);
    await expect(Dataset.fromFile(path, { label, ignore: ["Id"] }))
      .rejects.toThrow('no column "Id", and several that could be meant: "ID", "id"');
  });

  test("is read with the kinds of the model, not with its own", async () => {
    const codes = Dataset.fromColumns({ zip: ["7", "x", "7", "x"], y: [1, 9, 1, 9] }, { label });
    const { booster } = await train(codes, {}, { rounds: 2, threads: 1 });
    const data = await Dataset.fromFile(scratchFile("t", save([["zip", [7]], ["z", ["a"]]])), {
      like: booster,
    });
    expect(booster.predict(data)).toEqual(booster.predict([{ zip: "7" }]));
  });

  test("has the text that is given as missing in a column of any kind", async () => {
    const path = scratchFile("t", save([["land", ["?", "NA"]], ["day", ["1970-01-01", "?"]]]));
    expect(cells(await readTable(path, {}, { missing: ["?"] }))).toEqual({
      land: [null, "NA"],
      day: [0, null],
    });
  });

  test("is refused for one stray word among dates", async () => {
    const path = scratchFile(
      "t",
      save([["day", ["2024-01-01", "soon", "2024-01-03"]], ["y", [1, 2, 3]]]),
    );
    await expect(Dataset.fromFile(path)).rejects.toThrow(
      /column "day": expected a date, found "soon"/,
    );
  });
});

test("files of different formats and spellings make one table", async () => {
  const paths = Object.values(SAVE).map((save, i) => {
    const part = someRows(TABLE, 20 * i, 20 * i + 20);
    return scratchFile(
      "t",
      save(part.map(([name, cells]) => [i % 2 ? name.toUpperCase() : name, cells])),
    );
  });
  expect(await modelOf(await Dataset.fromFile(paths, { label }))).toBe(expected);
});

test("an Arrow table in memory gives the same model, whole and in batches", async () => {
  expect(await modelOf(Dataset.fromArrow(arrowOf(TABLE), { label }))).toBe(expected);
  const batches = [someRows(TABLE, 0, 70), someRows(TABLE, 70)].map(arrowOf);
  using data = await Dataset.fromBatches(batches, { label });
  expect(await modelOf(data)).toBe(expected);
});
