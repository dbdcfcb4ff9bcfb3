import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { beforeAll, expect, test } from "vitest";
import { Booster, Dataset, train } from "../../mod.ts";
import { digestOf } from "../support/models.ts";
import { times } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const begin = (line: string) => start(folder, `${line} --threads 1`.split(" "));
const copse = (line: string) => outcomeOf(begin(line));

async function json(line: string) {
  const { status, stdout, stderr } = await copse(`${line} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Signals the command when its standard error first shows `cue`. */
function interrupt(line: string, cue: string, signal: NodeJS.Signals) {
  const child = begin(line);
  const outcome = outcomeOf(child);
  child.stderr.on("data", function listen(text) {
    if (!text.includes(cue)) return;
    child.stderr.off("data", listen);
    // After child.kill, Deno reports the signal in place of the status that the child exits with.
    process.kill(child.pid!, signal);
  });
  return outcome;
}

beforeAll(() => {
  const files = {
    "wave.csv": `x,y\n${times(60, (x) => `${x},${x * x % 11 + 0.5}\n`).join("")}`,
    "steps.csv": `x,y\n${"0,-8\n1,8\n".repeat(10)}`,
    "grades.csv": `x,y\n${"0,3\n1,4\n".repeat(10)}2,5\n`,
    "space.json": '{"eta": {"min": 0.5, "max": 0.9}, "max_depth": [2, 3]}',
    "gap.csv": "x,y\n1,1\n2,\n3,-1\n",
    "ids.csv": "x,y,id\n0,0,12\n1,1,12\n0,0,7\n1,1,7\n0,0,A7\n1,1,A7\n",
    "double.ts": `export default (margins: Float32Array, labels: Float32Array) => ({
      gradients: margins.map((margin, row) => margin - 2 * labels[row]),
      hessians: margins.map(() => 1),
    });`,
    "highest.js": "export default { maximize: true, score: (values) => Math.max(...values) };",
    "broken.js": "export default () => {\n  throw new Error('no luck');\n};",
    "chatty.js": `export default () => (console.error("scoring"), 0);`,
    "echo.js": `import process from "node:process";
      let round = 0;
      export default async () => {
        for (let sent = 0; round === 2 && sent < 2; sent++) {
          process.kill(process.pid, "SIGINT");
          await new Promise((resolve) => setTimeout(resolve, 20));
        }
        return round++;
      };`,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(at(name), content);
});

const posix = test.skipIf(process.platform === "win32");
const ENDLESS = "wave.csv --label y --rounds 100000000";

posix.each([["SIGINT", 130], ["SIGTERM", 143]] as const)(
  "%s keeps the rounds done, with status %d",
  async (signal, status) => {
    const outcome = await interrupt(`train ${ENDLESS} --out cut.json --json`, "round 1/", signal);
    expect(outcome.status).toBe(status);
    const data = await Dataset.fromFile(at("wave.csv"), { label: "y" });
    const { booster } = await train(data, {}, { rounds: JSON.parse(outcome.stdout).rounds });
    expect(digestOf(await Booster.load(at("cut.json")))).toBe(digestOf(booster));
  },
);

posix("a Ctrl-C that a launcher repeats counts once", async () => {
  const line = `train ${ENDLESS} --out echo.json --valid wave.csv --custom-metric echo.js`;
  expect(await copse(line)).toMatchObject({ status: 130 });
  expect((await Booster.load(at("echo.json"))).rounds).toBe(3);
});

posix("Ctrl-C ends tuning within a trial", async () => {
  const line = `tune ${ENDLESS} --custom-metric chatty.js --json`;
  const { status, stdout } = await interrupt(line, "scoring", "SIGINT");
  expect([status, JSON.parse(stdout).trials]).toMatchObject([130, [{ pruned: true }]]);
});

test("a checkpoint continues to the model of an unbroken run", async () => {
  const common = "train wave.csv --label y --set subsample=0.7";
  await json(`${common} --rounds 3 --out unused.json --checkpoint half.json`);
  await json(`${common} --rounds 2 --out half.json --continue-from half.json`);
  const data = await Dataset.fromFile(at("wave.csv"), { label: "y" });
  const { booster } = await train(data, { subsample: 0.7 }, { rounds: 5 });
  expect(digestOf(await Booster.load(at("half.json")))).toBe(digestOf(booster));
});

test("what tune writes gives train the best trial's score", async () => {
  const common = "wave.csv --label y --valid wave.csv";
  const { best } = await json(
    `tune ${common} --space space.json --trials 3 --rounds 3 --out best.json`,
  );
  expect(JSON.parse(readFileSync(at("best.json"), "utf8"))).toHaveProperty("eta");
  const { scores } = await json(
    `train ${common} --params best.json --rounds ${best.rounds} --out m.json`,
  );
  expect(scores.valid.rmse).toBe(best.score);
});

test("modules give the objective and a metric", async () => {
  const common = "steps.csv --label y --custom-metric highest.js";
  const { scores } = await json(
    `train ${common} --valid steps.csv --custom-objective double.ts --out double.json ` +
      "--rounds 1 --set eta=1 --set lambda=0",
  );
  // The objective aims at twice the label.
  expect(scores.valid).toEqual({ rmse: 8, highest: 16 });
  expect(await json(`eval double.json ${common}`)).toEqual({ rmse: 8, highest: 16 });
});

test("cv takes the classes 3, 4 and 5, with a fold that lacks one", async () => {
  const { scores } = await json(
    "cv grades.csv --label y --set num_class=3 --set eval_metric=merror --folds 3 --rounds 3",
  );
  // Only the single 5 is wrong, in a fold of seven rows.
  expect(scores.merror.folds.toSorted()).toEqual([0, 0, expect.closeTo(1 / 7, 6)]);
});

test("--categorical reads the group ids of the held-out file too", async () => {
  const line = "train ids.csv --label y --group id --categorical id --valid ids.csv --out m.json";
  expect(await json(`${line} --rounds 1`)).toMatchObject({ objective: "rank:ndcg", features: 1 });
});

test.each([
  [1, "cv gap.csv --label y", /gap.csv, line 3, column "y": the label is missing/],
  [1, "cv steps.csv --label y --custom-metric broken.js", /broken.js has thrown.*luck\n.*js:2/],
  [2, "cv steps.csv --label y --custom-objective highest.js", /highest.js: expected a function/],
  [2, "cv steps.csv --label y --early-stopping-metric rmse", /needs --early-stopping/],
  [2, "tune steps.csv --label y --custom-metric chatty.js --out chatty.js", /would overwrite/],
])("status %d for: %s", async (status, line, message) => {
  expect(await copse(line)).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
});
