import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SaveSchedule } from "../../../core/boost/save_schedule.ts";
import { Reused, writeJson } from "../../../core/io/model/xgboost/json.ts";
import { writeUbjson } from "../../../core/io/model/xgboost/ubjson_write.ts";
import { Booster, train } from "../../../mod.ts";
import { sum } from "../../support/arrays.ts";
import { times } from "../../support/random.ts";
import { sampleData } from "../../support/samples.ts";
import { scratchFolder } from "../../support/scratch.ts";

/** The rounds that are saved, on a made-up clock. A round adds 5 kB, and 100 kB take 1 ms to save. */
async function savesOf(rounds: number, roundMs: number, every?: number): Promise<number[]> {
  let now = 0;
  const schedule = new SaveSchedule(every, () => now);
  const saved: number[] = [];
  for (let round = 1; round <= rounds; round++) {
    now += roundMs;
    await schedule.saveIfDue(round, () => {
      saved.push(round);
      now += round / 20;
      return Promise.resolve(5000 * round);
    });
  }
  return saved;
}

const tens = (count: number): number[] => times(count, (i) => 10 * (i + 1));

test("by default, ten times the rounds write about ten times the trees", async () => {
  const [few, many] = [await savesOf(2000, 1), await savesOf(20_000, 1)];
  expect(few.at(-1)).toBeGreaterThan(1000);
  expect(sum(many)).toBeLessThan(12 * sum(few));
});

test("no save is skipped for a small file, for slow rounds, or where every is given", async () => {
  expect(await savesOf(200, 0.01)).toEqual(tens(20));
  expect(await savesOf(2000, 1000)).toEqual(tens(200));
  expect(await savesOf(2000, 1, 10)).toEqual(tens(200));
});

test.each([writeJson, writeUbjson])("a reused part is encoded once (%#)", (write) => {
  let made = 0;
  const value = { é: Float32Array.of(0.5), b: [1, "x"] };
  const part = new Reused(() => (made++, value));
  for (let i = 0; i < 2; i++) {
    expect(write({ parts: [part, part], z: 1 })).toEqual(write({ parts: [value, value], z: 1 }));
  }
  expect(made).toBe(1);
});

test.each(
  [["json", {}], ["ubj", {}], ["json", { rate_drop: 0.5 }]] as const,
)("each checkpoint has the bytes of its model (%s, %o)", async (format, params) => {
  const path = join(scratchFolder(), `model.${format}`);
  const same: boolean[] = [];
  const compare = ({ booster }): void => {
    same.push(readFileSync(path).equals(booster.toBytes(format)));
  };
  const options = { rounds: 5, checkpoint: { path, every: 1 }, callbacks: [compare] };
  await train(sampleData(150), params, options);
  expect(same).toEqual(Array(5).fill(true));
});

test("the rounds of a continued model count towards the next save", async () => {
  const path = join(scratchFolder(), "model.json");
  const data = sampleData(150);
  const { booster: continueFrom } = await train(data, {}, { rounds: 2 });
  const saved: number[] = [];
  const callbacks = [async () => saved.push((await Booster.load(path)).rounds)];
  await train(data, {}, { rounds: 4, continueFrom, checkpoint: { path, every: 3 }, callbacks });
  expect(saved).toEqual([3, 3, 3, 6]);
});
