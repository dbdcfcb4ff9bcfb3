import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Dataset, train } from "../../../mod.ts";
import { CASES, PARAMS } from "../../fixtures/old_checkpoints/cases.ts";
import { digestOf } from "../../support/models.ts";
import { shardOf } from "../../support/results.ts";
import { scratchFile } from "../../support/scratch.ts";
import { onRanks } from "../../support/world.ts";

const fixture = (name: string) =>
  readFileSync(new URL(`../../fixtures/old_checkpoints/${name}.json`, import.meta.url), "utf8");
const copyOf = (name: string) => scratchFile("checkpoint.json", fixture(name));
const EXPECTED = JSON.parse(fixture("expected"));
const onWarning = () => {};

function dataOf(name: string, changes = {}, options = {}) {
  const { columns, options: own } = CASES[name];
  return Dataset.fromColumns({ ...columns, ...changes }, { ...own, onWarning, ...options });
}

async function resume(name: string, path: string, data: Dataset, options = {}) {
  const ran: number[] = [];
  const { booster } = await train(data, { ...PARAMS, ...CASES[name].params }, {
    rounds: 3,
    evals: { data },
    checkpoint: { path, resume: true },
    callbacks: [({ round }) => void ran.push(round)],
    onWarning,
    ...options,
  });
  return { ran, booster };
}

const RESUMABLE = ["weightless", "spaces", "amounts"];

test.each(RESUMABLE)("the checkpoint %s resumes to the predictions of 0.1.0", async (name) => {
  const { ran, booster } = await resume(name, copyOf(name), dataOf(name));
  expect(ran).toEqual([2]);
  // A row of weight 0 no longer places a cut, so it may now fall on either side.
  const rows = name === "weightless" ? 5 : 6;
  const predictions = booster.predict(dataOf(name, {}, { like: booster }));
  expect([...predictions].slice(0, rows)).toEqual(EXPECTED[name].slice(0, rows));
});

test.each(RESUMABLE)("the checkpoint %s resumes twice, and on workers", async (name) => {
  const [data, path] = [dataOf(name), copyOf(name)];
  const unbroken = await resume(name, copyOf(name), data, { rounds: 4 });
  await onRanks(3, (communicator) => {
    const own = shardOf(data, [2, 0, 4], communicator.rank);
    return resume(name, path, own, { communicator, threads: 1 });
  });
  const { ran, booster } = await resume(name, path, data, { rounds: 4 });
  expect(ran).toEqual([3]);
  expect(digestOf(booster)).toBe(digestOf(unbroken.booster));
});

test.each([
  ["weightless", { city: ["a", "b", "d", "b", "a", "z"] }, '"city" has other categories'],
  ["weightless", { city: ["a", "b", "c", "b", "a", "a"] }, '"city" has other categories'],
  ["weightless", { day: new Array(6).fill(new Date(0)) }, '"day" has other values'],
  ["weightless", { y: [1, 2, 3, 4, 5, 6] }, "another base score"],
  ["spaces", { y: ["si", "no", "no", "si", "no", "si"] }, "other classes"],
  ["amounts", { price: ["25.22", "3.10", "100.00", "7.50", "25.21", null] }, "other categories"],
  ["amounts", { more: [1, 2, 3, 4, 5, 6] }, "other features"],
])("the checkpoint %s is refused, and kept, with %j", async (name, changes, change) => {
  const path = copyOf(name);
  await expect(resume(name, path, dataOf(name, changes))).rejects
    .toMatchObject({ code: "bad_checkpoint", message: expect.stringContaining(change) });
  expect(readFileSync(path, "utf8")).toBe(fixture(name));
});

test("once resumed, a checkpoint has a fingerprint", async () => {
  const path = copyOf("spaces");
  await resume("spaces", path, dataOf("spaces"));
  await expect(resume("spaces", path, dataOf("spaces").take([1, 0, 2, 3, 4, 5]), { rounds: 4 }))
    .rejects.toThrow("another order of rows");
});

test("where reading has lost what the checkpoint needs, the error's options mend it", async () => {
  const attempt = (options: object) =>
    resume("merged", copyOf("merged"), dataOf("merged", {}, options));
  const [categorical, features] = [["wait"], ["__index_level_0__", "wait"]];
  await expect(attempt({})).rejects.toThrow('features: ["__index_level_0__", "wait"]');
  await expect(attempt({ features })).rejects.toThrow('categorical: ["wait"]');
  const { booster } = await attempt({ categorical, features });
  expect([...booster.predict(dataOf("merged", {}, { like: booster }))]).toEqual(EXPECTED.merged);
});
