import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Booster, DataError, Dataset, train } from "../../../../mod.ts";
import { expectFailure } from "../../../support/failures.ts";
import { digestOf } from "../../../support/models.ts";
import { sampleData } from "../../../support/samples.ts";
import { scratchFile, scratchFolder } from "../../../support/scratch.ts";

const [data, valid] = [sampleData(300), sampleData(100, { seed: 2 })];
const OPTIONS = { rounds: 30, evals: { valid }, earlyStoppingRounds: 4, onWarning: () => {} };
const crashAt = (
  at,
) => [({ round }) => round === at ? Promise.reject(new Error("crash")) : undefined];

test.each([["model.json", {}], ["model.ubj", { rate_drop: 0.3, subsample: 0.8 }]])(
  "a run that resumes from %s ends as an unbroken one does",
  async (name, given) => {
    const params = { eta: 0.9, ...given };
    const checkpoint = { path: join(scratchFolder(), name), every: 2, resume: true };
    const unbroken = await train(data, params, OPTIONS);
    // The crash comes after the best round, which the checkpoint then has to remember.
    const at = unbroken.booster.rounds + 1;
    await expect(train(data, params, { ...OPTIONS, checkpoint, callbacks: crashAt(at) })).rejects
      .toThrow("crash");
    expect((await Booster.load(checkpoint.path)).rounds).toBe(at + 1);
    const rounds = [];
    const resumed = await train(data, params, {
      ...OPTIONS,
      checkpoint,
      callbacks: [({ round }) => void rounds.push(round)],
    });
    expect([rounds[0], digestOf(resumed.booster), resumed.history]).toEqual([
      at + 1,
      digestOf(unbroken.booster),
      unbroken.history,
    ]);
  },
);

test("a checkpoint of another run is refused", async () => {
  const checkpoint = { path: join(scratchFolder(), "model.json"), resume: true };
  await train(data, {}, { rounds: 1, checkpoint });
  await expectFailure(() => train(data, { eta: 1 }, { checkpoint }), DataError, "other parameters");
  await expectFailure(
    () => train(valid, {}, { checkpoint, onWarning: () => {} }),
    DataError,
    "other data",
  );
  await expectFailure(
    () => train(data, {}, { checkpoint, evals: { valid } }),
    DataError,
    'no rmse of "valid"',
  );
});

test("a checkpoint of version 1 resumes", async () => {
  const small = Dataset.fromColumns({ x: [1, 2, 3], y: [1, 2, 4] }, { label: "y" });
  const path = scratchFile(
    "model.json",
    readFileSync(new URL("../../../fixtures/checkpoint_v1.json", import.meta.url)),
  );
  const options = { rounds: 3, evals: { small } };
  const rounds = [];
  const { booster } = await train(small, {}, {
    ...options,
    checkpoint: { path, resume: true },
    callbacks: [({ round }) => void rounds.push(round)],
  });
  expect([rounds, digestOf(booster)]).toEqual([
    [2],
    digestOf((await train(small, {}, options)).booster),
  ]);
});
