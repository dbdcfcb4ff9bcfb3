import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const copse = (line: string) => outcomeOf(start(folder, line.split(" ")));

/** One full step without shrinkage, which fits each leaf exactly. */
const EXACT = "--rounds 1 --set eta=1 --set lambda=0";

beforeAll(() => {
  const files = {
    "train.svm": "8.5 1:0 4:1\n2.5 4:1\n",
    "narrow.svm": "8.5 1:0\n2.5\n",
    "two.csv": "x,a,b\n1,1.5,10\n2,2.5,30\n",
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
});

test("a LIBSVM file trains, predicts and evaluates without --label", async () => {
  const trained = await copse(`train train.svm --valid narrow.svm --out m.json --json ${EXACT}`);
  expect(JSON.parse(trained.stdout)).toMatchObject({ features: 5, scores: { valid: { rmse: 0 } } });
  expect((await copse("predict m.json narrow.svm")).stdout).toBe("prediction\n8.5\n2.5\n");
  expect((await copse("predict m.json narrow.svm --absent zero")).stdout)
    .toBe("prediction\n8.5\n8.5\n");
  expect(JSON.parse((await copse("eval m.json narrow.svm --json")).stdout)).toEqual({ rmse: 0 });
});

test("with --absent zero, training cannot tell a stored zero from none", async () => {
  await copse(`train train.svm --absent zero --out zero.json ${EXACT}`);
  expect((await copse("predict zero.json train.svm")).stdout).toBe("prediction\n5.5\n5.5\n");
});

test.each([
  ["train two.csv --out x.json", /Add --label/],
  ["train two.csv --label a --absent zero --out x.json", /for LIBSVM files/],
  ["train train.svm --absent nothing --out x.json", /missing, zero/],
])("%s is a wrong call", async (line, message) => {
  expect(await copse(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("a repeated --label gives a prediction for each target, in its order", async () => {
  await copse(`train two.csv --label b --label a --valid two.csv --out two.json ${EXACT}`);
  expect((await copse("predict two.json two.csv")).stdout)
    .toBe("prediction_0,prediction_1\n10,1.5\n30,2.5\n");
  const { stdout } = await copse("eval two.json two.csv --label b --label a --json");
  expect(JSON.parse(stdout)).toEqual({ rmse: 0 });
});
