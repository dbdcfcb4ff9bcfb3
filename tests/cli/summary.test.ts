import { execFileSync } from "node:child_process";
import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { beforeAll, expect, test } from "vitest";
import { sampleToScore } from "../../core/api/sample.ts";
import { Booster, Dataset } from "../../mod.ts";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const copse = (line: string, ...more: string[]) =>
  outcomeOf(start(folder, [...line.split(" "), ...more]));
const posix = test.skipIf(process.platform === "win32");

/** Half a step from the mean, which leaves half of the error of 4. */
const HALF = "train train.csv --label y --out m.json --rounds 1 --set eta=0.5 --set lambda=0";

beforeAll(async () => {
  const files = {
    "train.csv": `x,city,y\n${"1,Oslo,10.5\n1,Lima,2.5\n".repeat(20)}`,
    "it's.csv": `x;is it $HOME?\n${"0,5;no\n1,5;yes\n".repeat(10)}`,
    "zeros.csv": "x,y\n1,0\n2,2.5\n",
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(at(name), content);
  expect(await copse(HALF)).toMatchObject({ status: 0 });
});

test("without held-out rows, the summary scores the training rows and says so", async () => {
  const { stdout } = await copse(HALF);
  expect(stdout).toContain("40 rows and 2 features (1 numeric, 1 categorical)");
  expect(stdout).toMatch(/^train rmse +2 +\(a constant scores 4\)\nNo rows were held out/m);
});

test.each(["", " --workers 2"])("a held-out set has its baseline%s", async (workers) => {
  const { stdout } = await copse(`${HALF} --valid train.csv --json${workers}`);
  expect(JSON.parse(stdout)).toMatchObject({
    scores: { valid: { rmse: 2 } },
    baseline: { valid: { rmse: 4 } },
  });
});

test("a base score that is far off does not flatter the model", async () => {
  const { stdout } = await copse(`${HALF} --set base_score=1000 --set eta=1 --json`);
  expect(JSON.parse(stdout).baseline).toEqual({ train: { rmse: 4 } });
});

test("a metric that refuses the training labels does not fail a run without held-out rows", async () => {
  expect(await copse("train zeros.csv --label y --out z.json --set eval_metric=mape"))
    .toMatchObject({ status: 0, stderr: expect.stringContaining("have no score") });
});

posix("the next command runs as it is printed", async () => {
  const flags = ["it's.csv", "--label", "is it $HOME?", "--delimiter", ";", "--decimal", ","];
  const { stdout } = await copse("train --out odd.json --rounds 2", ...flags);
  expect(stdout).toContain('Classes: "no", "yes"');
  const script = `printf '%s\\n' ${/^Next: copse (.*)/m.exec(stdout)![1]}`;
  const words = execFileSync("sh", ["-c", script], { encoding: "utf8" }).trimEnd().split("\n");
  expect(words).toEqual(["report", "odd.json", ...flags, "--out", "report.html"]);
  expect(await outcomeOf(start(folder, words))).toMatchObject({ status: 0 });
});

test.each([
  [2, `${HALF} --out new.json --report ./new.json`, "would overwrite the model"],
  [2, `${HALF} --out new.json --report train.csv`, "would overwrite the input"],
  [1, `${HALF} --out new.json --report no/report.html`, "folder does not exist"],
  [2, "report m.json --label y --out new.json", "need a table"],
  [2, "report m.json train.csv --metric mae --out new.json", "Add --label"],
])("status %i before any work for: %s", async (status, line, message) => {
  expect(await copse(line)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(existsSync(at("new.json"))).toBe(false);
});

posix("a report that fails leaves the model saved", async () => {
  symlinkSync(".", at("here"));
  expect(await copse(`${HALF} --out kept.json --report here/kept.json`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("The model is saved in kept.json, but the report failed."),
  });
  expect((await Booster.load(at("kept.json"))).rounds).toBe(1);
});

test("a sample of a large dataset comes from all over it, in whole groups", () => {
  const group = Float32Array.from({ length: 300_000 }, (_, row) => row % 30_000);
  const { labels } = sampleToScore(Dataset.fromMatrix(group, { columns: 1, label: group, group }));
  const sizes = [...Map.groupBy(labels, (id) => id).values()].map((rows) => rows.length);
  expect([sizes.length, new Set(sizes)]).toEqual([10_000, new Set([10])]);
  expect(labels.reduce((sum, id) => sum + id, 0) / labels.length / 15_000).toBeCloseTo(1, 2);
});
