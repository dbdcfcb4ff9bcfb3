import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Dataset, train } from "../../../mod.ts";
import { digestOf } from "../../support/models.ts";
import { range } from "../../support/random.ts";
import { shardOf } from "../../support/results.ts";
import { sampleColumns, sampleData } from "../../support/samples.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";
import { sparseSample } from "../../support/sparse.ts";
import { onRanks } from "../../support/world.ts";

/** The data of tests/fixtures/checkpoint_v2.json. No change below moves the mean label. */
const COLUMNS = {
  city: ["a", "b", "c", "b"],
  x: [1, NaN, 0, -2.5],
  y: [0, 50, 100, 50],
  w: [1, 2, 1, 1],
  m: [1, 2, 3, 4],
};
const dataOf = (changes = {}) =>
  Dataset.fromColumns({ ...COLUMNS, ...changes }, { label: "y", weight: "w", baseMargin: "m" });
const fixture = (name: string) =>
  readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), "utf8");
const fresh = () => join(scratchFolder(), "model.json");

async function resume(path: string, data: Dataset, options = {}, params = {}) {
  const ran: number[] = [];
  const { booster } = await train(data, params, {
    rounds: 3,
    checkpoint: { path, resume: true },
    callbacks: [({ round }) => void ran.push(round)],
    ...options,
  });
  return { ran, model: digestOf(booster) };
}

function refusal(file: string, change: string) {
  return { code: "bad_checkpoint", file, message: expect.stringContaining(change) };
}

test("a checkpoint of version 2 resumes", async () => {
  const path = scratchFile("model.json", fixture("checkpoint_v2.json"));
  const { booster } = await train(dataOf(), {}, { rounds: 3 });
  expect(await resume(path, dataOf(), { evals: { valid: dataOf({ y: [1, 2, 3, 4] }) } }))
    .toEqual({ ran: [2], model: digestOf(booster) });
});

test.each([
  ['column "city" has other categories', dataOf({ city: ["a", "b", "d", "b"] })],
  ["other feature values", dataOf({ city: ["c", "b", "a", "b"] })],
  ["other feature values", dataOf({ x: [1, 0, 0, -2.5] })],
  ["another order of rows", dataOf().take([1, 0, 2, 3])],
  ["another number of rows", dataOf().take([0, 1, 2])],
  ["other labels", dataOf({ y: [100, 50, 0, 50] })],
  ["other weights", dataOf({ w: [1, 1, 1, 2] })],
  ["other base margins", dataOf({ m: [1, 2, 3, 5] })],
])("a checkpoint is refused, and kept, for %s", async (change, data) => {
  const path = scratchFile("model.json", fixture("checkpoint_v2.json"));
  await expect(resume(path, data)).rejects.toMatchObject(refusal(path, change));
  expect(readFileSync(path, "utf8")).toBe(fixture("checkpoint_v2.json"));
});

test("a checkpoint is refused for other rows under the name of an evaluation set", async () => {
  const path = scratchFile("model.json", fixture("checkpoint_v2.json"));
  await expect(resume(path, dataOf(), { evals: { valid: dataOf() } })).rejects
    .toMatchObject(refusal(path, 'the evaluation set "valid" has other labels'));
});

test("a checkpoint of version 1 is refused once a category is renamed", async () => {
  const path = scratchFile("model.json", fixture("released_0.1.0/trips_checkpoint.json"));
  const text = fixture("released_0.1.0/trips.csv");
  const city = text.split("\n")[1].split(",")[1];
  const renamed = scratchFile("trips.csv", text.replaceAll(city, "Atlantis"));
  const { params } = JSON.parse(fixture("released_0.1.0/expected.json"));
  await expect(resume(path, await Dataset.fromFile(renamed, { label: "status" }), {}, params))
    .rejects.toMatchObject({ ...refusal(path, "other categories"), column: "city" });
});

const { csr, columns, signal } = sparseSample(120, 0);
const sparse = (values) =>
  Dataset.fromCsr({ ...csr, values }, { columns, label: signal, absent: "zero" });
const ranked = (size: number) => {
  const { smooth, count } = sampleColumns(120);
  const query = range(120).map((row) => `q${Math.floor(row / size)}`);
  return Dataset.fromColumns({ smooth, count, query }, { label: "count", group: "query" });
};

test.each([
  ["other feature values", sparse(csr.values), sparse(csr.values.with(7, 99)), {}],
  ["other groups", ranked(10), ranked(20), { objective: "rank:ndcg" }],
])("%s are noticed in sparse data and in a ranking", async (change, data, other, params) => {
  const path = fresh();
  await resume(path, data, { rounds: 1 }, params);
  await expect(resume(path, other, {}, params)).rejects.toMatchObject(refusal(path, change));
});

test.each([
  ["columns", sampleData(120), {}],
  ["sparse rows", sparse(csr.values), {}],
  ["queries", ranked(10), { objective: "rank:ndcg" }],
])(
  "a checkpoint on %s resumes on other numbers of workers and threads",
  async (_, data, params) => {
    const path = fresh();
    const onShards = (sizes: number[], rounds: number) =>
      onRanks(sizes.length, (communicator) => {
        const own = shardOf(data, sizes, communicator.rank);
        return resume(path, own, { rounds, communicator, threads: 1, evals: { own } }, params);
      });
    await onShards([50, 70], 1);
    expect((await resume(path, data, { rounds: 2, threads: 2, evals: { own: data } }, params)).ran)
      .toEqual([1]);
    const { booster } = await train(data, params, { rounds: 3 });
    expect(await onShards([20, 0, 100], 3)).toEqual(
      new Array(3).fill({ ran: [2], model: digestOf(booster) }),
    );
  },
);
