import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import process from "node:process";
import { expect, onTestFinished, test } from "vitest";
import { Booster, Dataset, train } from "../../mod.ts";
import { outcomeOf } from "../cli/copse.ts";
import { ROOT, runScript, RUNTIMES } from "../support/runtimes.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";

const BIN = join(ROOT, "node_modules/.bin");

test("the Deno task saves a model that knows the penguins", async () => {
  const out = join(scratchFolder(), "model.json");
  const { status, stdout, stderr } = await outcomeOf(
    spawn(join(BIN, "deno"), ["task", "train", out], {
      cwd: join(ROOT, "examples/deno_task"),
      env: { ...process.env, PATH: BIN + delimiter + process.env.PATH },
    }),
  );
  expect(status, stderr).toBe(0);
  expect(Number(/(\d+)%/.exec(stdout)![1])).toBeGreaterThan(90);
  expect((await Booster.load(out)).classes).toEqual(["Adelie", "Chinstrap", "Gentoo"]);
});

test("the Bun script explains a prediction that is near the truth", async () => {
  const { status, stdout, stderr } = await runScript("bun", "examples/bun_script.ts");
  expect(status, stderr).toBe(0);
  const [predicted, ...parts] = stdout.match(/-?\d+\.\d+/g)!.map(Number);
  expect(Math.abs(predicted - 18)).toBeLessThan(4);
  expect(Math.abs(parts.reduce((sum, part) => sum + part) - predicted)).toBeLessThan(0.1);
});

test("the flights example does better than guessing the mean", async () => {
  const { status, stdout, stderr } = await runScript("deno", "examples/flights.ts");
  expect(status, stderr).toBe(0);
  const [model, mean] = stdout.match(/[\d.]+(?= minutes)/g)!.map(Number);
  expect(model).toBeLessThan(mean);
});

test.each(RUNTIMES)("the service scores rows and refuses bad ones, under %s", async (runtime) => {
  const data = Dataset.fromColumns({ city: ["Oslo", "Lima"], y: [10, 2] }, { label: "y" });
  const { booster } = await train(data, { eta: 1, lambda: 0 }, { rounds: 1 });
  const service = spawn(join(BIN, runtime), [
    ...runtime === "deno" ? ["run", "-A"] : [],
    join(ROOT, "examples/scoring_service.ts"),
    scratchFile("model.json", booster.toBytes()),
    "0",
  ], { timeout: 60_000 });
  onTestFinished(() => void service.kill());
  const [url] = /http:\S+/.exec(String(await once(service.stdout, "data")))!;
  async function post(body: string) {
    const response = await fetch(url, { method: "POST", body });
    return { status: response.status, ...await response.json() };
  }

  expect(await post('[{"town": "Oslo"}]'))
    .toEqual({ status: 400, error: expect.stringContaining('"city"') });
  for (const body of ["[{", "7", "[null]"]) expect(await post(body)).toMatchObject({ status: 400 });
  expect(await post(" ".repeat(2 ** 21))).toMatchObject({ status: 413 });
  expect(await post('[{"city": "Lima"}, {"city": "Oslo"}]'))
    .toEqual({ status: 200, predictions: [2, 10], warnings: [] });
});
