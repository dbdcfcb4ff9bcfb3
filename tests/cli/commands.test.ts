import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { ON_DENO, outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const copse = (line: string) => outcomeOf(start(folder, line.split(" ")));

/** One full step without shrinkage, which fits y = 10.5 in Oslo and y = 2.5 in Lima exactly. */
const EXACT = "--rounds 1 --set eta=1 --set lambda=0";
const MANY_ROWS = 200_000;

beforeAll(async () => {
  const files = {
    "train.csv": `x,city,y\n${"1,Oslo,10.5\n1,Lima,2.5\n".repeat(20)}`,
    "new.csv": "note,city,x,y,w\n1,Lima,1,5.5,1\n2,Oslo,1,9.5,3\n?,Oslo,1,10.5,0\n",
    "many.csv": `x,city\n${"1,Oslo\n".repeat(MANY_ROWS)}`,
    "pets.csv": `legs,pet\n${'0,fish\n2,"hen, red"\n4,cat\n'.repeat(20)}`,
    "opposite.csv": "x,city,y\n1,Oslo,2.5\n1,Lima,10.5\n",
    "stray.csv": "x,y\n1,1.5\n12 mi,2\n3,3\n",
    "params.json": '{"eta": 0.1, "lambda": 0}',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(at(name), content);
  symlinkSync("train.csv", at("link.csv"));
  expect(await copse(`train train.csv --label y --out model.json ${EXACT}`))
    .toMatchObject({ status: 0 });
});

test("train keeps progress and the chosen objective off standard output", async () => {
  const { stdout, stderr } = await copse("train train.csv --label y --out m.json --json");
  expect(JSON.parse(stdout)).toMatchObject({ model: "m.json", rows: 40, features: 2, rounds: 100 });
  expect(stderr).toContain("reg:squarederror");
  expect(stderr).toContain("round 100/100");
  expect(stderr).not.toContain("\x1b");
  expect(stderr.split("\n").length).toBeLessThan(20);
});

test("--set overrides --params, and a repeated eval_metric adds up", async () => {
  const { stdout } = await copse(
    "train train.csv --label y --out m.json --rounds 1 --valid train.csv --params params.json " +
      "--set eta=0.5 --set eval_metric=rmse --set eval_metric=mae --json",
  );
  // Half a step from the mean leaves half of the error of 4.
  expect(JSON.parse(stdout).scores).toEqual({ valid: { rmse: 2, mae: 2 } });
});

test("after early stopping the summary is of the best round", async () => {
  const { stdout } = await copse(
    "train train.csv --label y --out m.json --valid opposite.csv --early-stopping 3 " +
      "--set eta=0.5 --set lambda=0",
  );
  expect(stdout).toMatch(/^Saved m.json: 1 round /);
  expect(stdout).toMatch(/^valid rmse {2}6 /m);
  expect(stdout).toMatch(/city +100.0%/);
});

test("predict binds columns by name and skips the others", async () => {
  expect(await copse("predict model.json new.csv"))
    .toEqual({ status: 0, stdout: "prediction\n2.5\n10.5\n10.5\n", stderr: "" });
});

test("predict writes JSON, to a file if asked", async () => {
  expect((await copse("predict model.json new.csv --json --out p.json")).stdout).toBe("");
  expect(JSON.parse(readFileSync(at("p.json"), "utf8")))
    .toEqual({ columns: ["prediction"], predictions: [2.5, 10.5, 10.5] });
});

test("a classifier's columns are named after its classes", async () => {
  await copse("train pets.csv --label pet --out pets.json --rounds 20");
  const [header, fish] = (await copse("predict pets.json pets.csv")).stdout.split("\n");
  expect(header).toBe('probability_cat,probability_fish,"probability_hen, red"');
  expect(fish.split(",").map((p) => Math.round(Number(p)))).toEqual([0, 1, 0]);
  const leaves = JSON.parse(
    (await copse("predict pets.json pets.csv --output leaf --json")).stdout,
  );
  expect([leaves.columns[59], leaves.predictions[0].length]).toEqual(["tree_59", 60]);
});

test("eval gives the weighted metric that is asked for", async () => {
  const { stdout } = await copse(
    "eval model.json new.csv --label y --weight w --metric rmse --json",
  );
  expect(JSON.parse(stdout)).toEqual({ rmse: expect.closeTo(Math.sqrt(12 / 4), 6) });
});

test("output far larger than a pipe arrives whole", async () => {
  const { stdout } = await copse("predict model.json many.csv");
  expect(stdout.length).toBe("prediction\n".length + "10.5\n".length * MANY_ROWS);
});

test("a reader that leaves early is no error", async () => {
  const child = start(folder, ["predict", "model.json", "many.csv"]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await outcomeOf(child)).toMatchObject({ status: 0, stderr: "" });
});

test("help goes to standard output", async () => {
  const { status, stdout } = await copse("train --help");
  expect([status, stdout]).toEqual([0, expect.stringContaining("--early-stopping")]);
});

test.each([
  [2, "trian", "Did you mean train?"],
  [2, "train train.csv --out x.json", "--label"],
  [2, "train train.csv --label y --out x.json --rounds 1.5", "whole number"],
  [2, "train train.csv --label y --out x.json --set eta", "key=value"],
  [2, "train train.csv --label y --out x.json --params train.csv", "expected a JSON object"],
  [2, "train train.csv --label y --out x.json --early-stopping 5", "Add --valid"],
  [2, "train absent.csv --label y --out x.json --set max_dept=3", '"max_depth"'],
  [2, "train train.csv --label y --out link.csv", "would overwrite the input train.csv"],
  [2, "predict model.json new.csv --out model.json", "would overwrite"],
  [1, "train stray.csv --label y --out no/x.json", "folder does not exist"],
  [1, "train stray.csv --label y --out x.json", 'line 3, column "x"'],
  [1, "train absent.csv --label y --out x.json", "no such file"],
  [1, "predict train.csv new.csv", "train.csv"],
  [1, "predict model.json pets.csv", '"city"'],
])("status %i and a plain message for: %s", async (status, line, message) => {
  const outcome = await copse(line);
  expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(outcome.stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(at("x.json"))).toBe(false);
});

const PERMISSIONS = ["read", "write", "ffi"].map((name) => `--allow-${name}`);

test.runIf(ON_DENO).each(PERMISSIONS)("without %s, the message names that flag", async (flag) => {
  const args = "train train.csv --label y --out m.json".split(" ");
  const granted = PERMISSIONS.filter((other) => other !== flag);
  const { status, stderr } = await outcomeOf(start(folder, args, granted));
  expect([status, stderr]).toEqual([1, expect.stringContaining(flag)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});
