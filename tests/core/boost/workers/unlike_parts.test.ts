import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DataError, Dataset, train, UsageError } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { digestOf } from "../../../support/models.ts";
import { times } from "../../../support/random.ts";
import { scratchFile, scratchFolder } from "../../../support/scratch.ts";
import { onRanks } from "../../../support/world.ts";

/** Rows are long, so that few of them fill three parts beyond the head that all workers read. */
const ROWS = 900;
const PAD = "p".repeat(300);
const third = (row: number) => Math.floor(3 * row / ROWS);

const csv = (cell, label = (row) => row % 5, end = "\n") =>
  scratchFile(
    "a.csv",
    ["x;pad;y", ...times(ROWS, (row) => `${cell(row)};${PAD};${label(row)}`)].join(end),
  );

const jsonLines = (extra) =>
  scratchFile(
    "a.jsonl",
    times(ROWS, (row) => JSON.stringify({ pad: PAD, y: row % 5, ...extra(row) })).join("\n"),
  );

function files(...texts: string[]): string {
  const folder = scratchFolder();
  texts.forEach((text, i) => writeFileSync(join(folder, `${i}.csv`), text));
  return join(folder, "*.csv");
}

async function modelOf(path, options = {}, communicator?) {
  const data = await Dataset.fromFile(path, { label: "y", ...options, communicator });
  const settings = { rounds: 2, threads: 1, communicator, onWarning: () => {} };
  return digestOf((await train(data, {}, settings)).booster);
}

describe("workers give the model of a single process", () => {
  const CASES = {
    "when only one part has a code": () => csv((row) => row === 800 ? "007" : row % 5),
    "when one part has a code, and another a word among numbers": () =>
      csv((row) => row === 800 ? "007" : row === 400 ? "7b" : row % 5),
    "when another part shows the decimal mark": () =>
      csv((row) => [row % 5, `${row % 5 + 1},250`, `${row % 5},5`][third(row)]),
    "when another part shows the order of dates": () =>
      csv((row) => row < 280 ? "" : `${row === 800 ? 25 : row % 5 + 1}/07/2024`),
    "when labels are booleans in one part and numbers in another": () =>
      csv((row) => row % 5, (row) => row < 800 ? row % 5 > 2 : row % 2),
    "when an inch mark comes before quoted line breaks": () =>
      csv((row) => row === 3 ? '5" nail' : `"a\nb ""${row % 5}"""`),
    "when lines end with a carriage return alone": () => csv((row) => row % 5, undefined, "\r"),
    "when keys of JSON come late": () =>
      jsonLines((row) => [{}, { b: `k${row % 5}` }, { a: row % 5 }][third(row)]),
    "when files differ in the case and order of names, and in codes": () =>
      files("Zip,y\n11,1\n12,5\n", "Y,zip\n2,13\n7,14\n", "ZIP,y\n01,9\n12,3\n"),
  };
  test.each(Object.keys(CASES))("%s", async (name) => {
    const path = CASES[name]();
    const whole = await modelOf(path);
    expect(await onRanks(3, (world) => modelOf(path, {}, world))).toEqual([whole, whole, whole]);
  });
});

test("late keys keep their order, though one is categorical and another ignored", async () => {
  const path = jsonLines((row) => [{}, { b: row % 5 }, { a: row % 3, id: row }][third(row)]);
  const options = { categorical: ["a"], ignore: ["id"] };
  const whole = await modelOf(path, options);
  expect(await onRanks(3, (world) => modelOf(path, options, world))).toEqual([whole, whole, whole]);
});

test("parts that order their dates in two ways are refused, as one file is", async () => {
  const path = csv((row) => row === 400 ? "25/07/2024" : row === 800 ? "07/25/2024" : "");
  const read = () => onRanks(3, (world) => modelOf(path, {}, world));
  await expectFailure(read, DataError, "expected a date with the day first");
});

test("a file of one column has no more rows on workers than alone", async () => {
  const path = scratchFile("a.csv", `x\n${`${PAD}\n`.repeat(ROWS)}`);
  const parts = await onRanks(3, (communicator) => Dataset.fromFile(path, { communicator }));
  expect(parts.reduce((sum, { rows }) => sum + rows, 0)).toBe(ROWS);
});

test("a second run on a communicator that keeps checkpoints is refused", async () => {
  const data = Dataset.fromColumns({ x: [1, 2], y: [0, 1] }, { label: "y" });
  const twice = async (world) => {
    const communicator = { ...world, checkPoint: () => Promise.resolve() };
    for (const _ of [1, 2]) await train(data, {}, { rounds: 1, communicator });
  };
  await expectFailure(() => onRanks(2, twice), UsageError, "One communicator serves one call");
});

test.each([[[1, 2, 3]], [["a longer name", "b"]]])(
  "a restarted worker that finds %j in place of its rows is refused",
  async (x) => {
    const run = (x, communicator) =>
      train(Dataset.fromColumns({ x, y: x.map(() => 0.5) }, { label: "y" }), {}, {
        rounds: 1,
        communicator,
      });
    const results = [];
    await onRanks(2, (world) =>
      run([1, 2], {
        ...world,
        async allreduce(buffer, operation) {
          await world.allreduce(buffer, operation);
          if (world.rank === 1) results.push(buffer.slice());
        },
      }));
    const allreduce = (buffer) => Promise.resolve(buffer.set(results.shift()));
    const replay = () => run(x, { rank: 1, worldSize: 2, allreduce });
    await expectFailure(replay, DataError, "Rank 1 has been restarted, and finds other data");
  },
);
