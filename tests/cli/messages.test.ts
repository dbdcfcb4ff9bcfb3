import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { asFlag, RENAMED } from "../../cli/output/as_flag.ts";
import { setQuiet, warn as print } from "../../cli/output/output.ts";
import { withProgress } from "../../cli/output/progress.ts";
import { inform, warn } from "../../core/base/errors.ts";
import { scratchFolder } from "../support/scratch.ts";
import { ON_DENO, outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const copse = (line: string, permissions?: string[]) =>
  outcomeOf(start(folder, line.split(" "), permissions));

beforeAll(() => {
  const files = {
    "train.csv": `x,y\n${"1,0\n2,1\n".repeat(10)}`,
    "dump.txt": "0:[x<1.5] yes=1,no=2\n1:leaf=1\n2:leaf=2\n",
    "numbered.txt": "0:[f1<0.5] yes=1,no=2\n1:leaf=0\n2:leaf=10\n" +
      "0:[f0<0.5] yes=1,no=2\n1:leaf=0\n2:leaf=1\n",
    "bare.csv": "1,0,7\n0,1,7\n",
    "payments.csv": `amount,verdict\n${"900,fraud\n5,ok\n".repeat(20)}`,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
});

test.each([
  ["dropUnlabelled", undefined, "--drop-unlabelled"],
  ["dropUnlabelled", true, "--drop-unlabelled"],
  ["header", false, "--no-header"],
  ["dateOrder", "dmy", "--date-order dmy"],
  ["skipLines", 2, "--skip-lines 2"],
  ["categorical", ["zip", "it's $5"], `--categorical zip --categorical 'it'\\''s $5'`],
  ["missing", ["?", -999, "- -"], "--missing '?' --missing=-999 --missing='- -'"],
  ["ignore", [""], "--ignore ''"],
  ["sheet", "Q1 sales", "--sheet 'Q1 sales'"],
  ["delimiter", "\t", "--delimiter tab"],
  ["features", ["a", "b"], "--feature a --feature b"],
  ["baseMargin", "offset", "--base-margin offset"],
  ["dump:baseMargin", [-1, 0.5], "--intercept=-1,0.5"],
  ["checkpoint.every", 5, "--checkpoint-every 5"],
  ["earlyStoppingRounds", 20, "--early-stopping 20"],
  ["seed", 1, "--seed 1"],
  ["max_depth", 8, "--set max_depth=8"],
  ["quantile_alpha", [0.1, 0.9], "--set 'quantile_alpha=[0.1,0.9]'"],
  ["eval_metric", ["auc", "error"], "--set eval_metric=auc --set eval_metric=error"],
])("the option %s with %j is %s", (name, value, flag) => {
  expect(asFlag(name, value)).toBe(flag);
});

test("each option that has another name as a flag leads to a real one", async () => {
  const helps = await Promise.all([copse("train --help"), copse("eval --help")]);
  const real = helps.flatMap(({ stdout }) => stdout.match(/(?<=^ {2})--[\w-]+/gm));
  expect(real).toEqual(expect.arrayContaining(Object.keys(RENAMED).map((name) => asFlag(name))));
});

const TRAIN = "train train.csv --label y --out m.json";

test.each([
  [`${TRAIN} --set early_stopping_rounds=3`, "Give the --early-stopping option instead."],
  [`${TRAIN} --set objective=rank:ndcg --valid train.csv`, "Give the --group option."],
  ["inspect dump.txt --feature x --feature x", "--feature: expected a list of distinct names"],
])("the error of copse %s names a flag", async (line, text) => {
  const { status, stderr } = await copse(line);
  expect(stderr).toContain(text);
  expect(status).toBe(2);
});

test("a worker's failure reaches the launcher with its flags", async () => {
  const { status, stderr } = await copse(
    `${TRAIN} --workers 2 --valid train.csv --early-stopping 2 --early-stopping-metric mae`,
  );
  expect(stderr).toMatch(/^error: Rank \d has failed: --early-stopping-metric: expected one of/m);
  expect(status).toBe(1);
});

test.each(["predict dump.txt train.csv", `${TRAIN} --rounds 1 --continue-from dump.txt`])(
  "the warning of copse %s names a flag",
  async (line) => {
    expect((await copse(line)).stderr).toMatch(
      /^warning: dump.txt .* Give the --intercept option/m,
    );
  },
);

test("progress spells notes and warnings with flags, and a quiet worker keeps to warnings", async () => {
  const lines = [];
  const write = vi.spyOn(process.stderr, "write").mockImplementation((text) =>
    lines.push(text) > 0
  );
  onTestFinished(() => {
    write.mockRestore();
    setQuiet(false);
  });
  function tell(handler) {
    inform(handler, (option) => `See ${option("dateOrder")}.`, { code: "identifier" });
    warn(handler, (option) => `Pass ${option("ignore", ["id"])}.`, { code: "identifier" });
  }
  await withProgress(1, "round", (progress) => Promise.resolve(tell(progress.warn)));
  setQuiet(true);
  tell(print);
  expect(lines.filter((line) => /^(note|warning):/.test(line))).toEqual([
    "note: See --date-order.\n",
    "warning: Pass --ignore id.\n",
    "warning: Pass --ignore id.\n",
  ]);
});

test.runIf(ON_DENO)(
  "a permission that Deno denies is named, with where its flag goes",
  async () => {
    const { status, stderr } = await copse(TRAIN, ["--allow-read", "--allow-env", "--allow-ffi"]);
    expect(stderr).toMatch(/^error: Deno has denied .*--allow-write.* after "deno run"\.$/m);
    expect(status).toBe(1);
  },
);

test("f0 of a dump is the first column of a file without a header", async () => {
  const { stdout } = await copse("predict numbered.txt bare.csv --intercept 0");
  expect(stdout).toBe("prediction\n1\n10\n");
});

test("the summary names the class whose probability is predicted", async () => {
  const line = "train payments.csv --label verdict --out p.json --rounds 20";
  expect((await copse(line)).stdout).toContain('A prediction is the probability of "ok".');
  const [, fraud, ok] = (await copse("predict p.json payments.csv")).stdout.split("\n").map(Number);
  expect([fraud < 0.1, ok > 0.9]).toEqual([true, true]);
});

test.each([
  ["binary:logitraw", ['A prediction is the log-odds of "ok".']],
  ["binary:hinge", ['A prediction is 1 for "ok" and 0 for "fraud".']],
  ["multi:softprob", null],
])("the summary of %s claims no probability of one class", async (objective, expected) => {
  const { stdout } = await copse(
    `train payments.csv --label verdict --out q.json --rounds 1 --set objective=${objective}`,
  );
  expect(stdout).toContain('Classes: "fraud", "ok"');
  expect(stdout.match(/^A prediction.*/gm)).toEqual(expected);
});
