/** Copse 0.1.0 wrote the fixtures, and the predictions beside them. Never write them again. */
import { Buffer } from "node:buffer";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Forest } from "../../forest.ts";
import { Booster, Dataset, train } from "../../mod.ts";
import { treesOf } from "../support/models.ts";
import { ROOT } from "../support/runtimes.ts";
import { FOLDER } from "./folder.ts";

const pathOf = (name: string) => join(ROOT, "tests/fixtures/released_0.1.0", name);
const textOf = (name: string) => readFileSync(pathOf(name), "utf8");
const bytesOf = (name: string) =>
  new Uint8Array(Buffer.from(textOf(name), name.endsWith(".base64") ? "base64" : "utf8"));

const EXPECTED = JSON.parse(textOf("expected.json"));
// A date, a category and a number with gaps, and three classes by name.
const trips = await Dataset.fromFile(pathOf("trips.csv"), { label: "status" });

test.each(["trips.json", "trips.ubj.base64", "trips.forest.base64"])(
  "%s keeps its dates, categories and classes",
  async (name) => {
    const booster = await Booster.load(bytesOf(name));
    expect(booster.classes).toEqual(["early", "late", "on time"]);
    expect([...booster.predict(trips)]).toEqual(EXPECTED.trips);

    const forest = await Forest.load(bytesOf(name));
    const served = textOf("trips.csv").trim().split("\n").slice(1).flatMap((line) => {
      const [day, city, distance] = line.split(",");
      const code = forest.categories.get("city")!.indexOf(city);
      return [...forest.softmax([Date.parse(day), code, Number(distance || NaN)])];
    });
    expect(served).toEqual(EXPECTED.trips);
  },
);

test.each(["clicks.json", "clicks.forest.base64"])("%s takes absent for zero", async (name) => {
  const booster = await Booster.load(bytesOf(name));
  const clicks = await Dataset.fromFile(pathOf("clicks.libsvm"));
  expect([...booster.predict(clicks)]).toEqual(EXPECTED.clicks);
  // The trees send zero and missing the same way, so only a further round tells the two apart.
  const further = await train(clicks, { max_depth: 1 }, { rounds: 1, continueFrom: booster });
  expect([...further.booster.predict(clicks)]).toEqual(EXPECTED.clicksFurther);
});

test("a checkpoint resumes to the trees and scores of a run that never stopped", async () => {
  const path = join(FOLDER, "checkpoint.json");
  copyFileSync(pathOf("trips_checkpoint.json"), path);
  const rounds: number[] = [];
  const { booster, history } = await train(trips, EXPECTED.params, {
    rounds: 3,
    evals: { trips },
    checkpoint: { path, resume: true },
    callbacks: [({ round }) => void rounds.push(round)],
  });
  expect(rounds).toEqual([2]);
  const stored = JSON.parse(textOf("trips.json")).learner.gradient_booster.model.trees;
  expect(treesOf(booster)).toMatchObject(stored);
  expect([...booster.predict(trips)]).toEqual(EXPECTED.trips);
  expect(history).toMatchObject(EXPECTED.history);
});
