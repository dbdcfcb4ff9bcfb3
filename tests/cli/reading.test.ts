import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const copse = (line: string) => outcomeOf(start(folder, line.split(" ")));

const EXACT = "--rounds 1 --set eta=1 --set lambda=0 --set base_score=0";
const MENDED =
  "--label y --missing oops --missing=-999 --numeric rate --drop-unlabelled --ignore id";
const TRAIN = `train sales.csv ${MENDED} --valid sales.csv ${EXACT}`;

let trained;

beforeAll(async () => {
  const files = {
    "sales.csv": "id,price,rate,day,y\n" +
      'a,"$1,200.50",5%,01/25/2024,0.5\nb,oops,5%,01/25/2024,10\nc,($3.00),5,01/25/2024,20\n' +
      "d,?,5%,01/25/2024,\ne,$1300,5%,02/03/2024,30\nf,$1300,5%,03/02/2024,40\ng,-999,5%,01/25/2024,10\n",
    "later.csv": "day,price,rate\n02/03/2024,1300,5\n01/25/2024,-999,5\n,,\n01/25/2024,-3,5%\n",
    "later.jsonl":
      '{"day": "2024-01-25", "price": -999}\n{"day": "03/02/2024", "price": "$1,300"}\n',
    "bare.csv": "0.5,1.5\n10,2.5\n",
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  trained = await copse(`${TRAIN} --out m.json`);
});

test("all troubled columns are in one error, each with its line and its flags", async () => {
  const { status, stderr } = await copse("train sales.csv --label y --out never.json");
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /line 3, column "price".*--missing.oops.*\n.*line 4, column "rate".*--numeric.rate/,
  );
});

test("those flags train a model, and each choice is told once", () => {
  expect(trained.status).toBe(0);
  for (const choice of [/"\?" read as missing/g, /numbers in "\$"/g]) {
    expect(trained.stderr.match(choice)).toHaveLength(1);
  }
});

test("later files need no flag, and each row gets a prediction", async () => {
  const { stdout } = await copse("predict m.json later.csv");
  expect(stdout.trim().split("\n").slice(1).map(Number)).toEqual([30, 10, expect.any(Number), 20]);
  expect((await copse("predict m.json later.jsonl")).stdout).toBe("prediction\n10\n40\n");
  expect(
    JSON.parse((await copse("eval m.json sales.csv --label y --drop-unlabelled --json")).stdout),
  )
    .toEqual({ rmse: 0 });
});

test("workers write the model of one process", async () => {
  await copse(`${TRAIN} --out workers.json --workers 2`);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  expect(read("workers.json")).toBe(read("m.json"));
});

test("a training file without a header is scored with its label in place", async () => {
  await copse(`train bare.csv --label 0 --valid bare.csv --out bare.json ${EXACT}`);
  expect((await copse("predict bare.json bare.csv")).stdout).toBe("prediction\n0.5\n10\n");
});
