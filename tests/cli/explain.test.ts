import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { Booster } from "../../mod.ts";
import { expectClose } from "../support/arrays.ts";
import { fit, MEMORISE } from "../support/models.ts";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const copse = (line: string) => outcomeOf(start(folder, line.split(" ")));
const numbersOf = (lines: string[]) => lines.flatMap((line) => line.split(",").map(Number));

beforeAll(async () => {
  const features = { a: [0, 0, 1, 1], "net, kg": [0, 1, 0, 1] };
  const both = await fit({ ...features, y: [0, 0, 0, 8] }, MEMORISE);
  await both.save(join(folder, "both.json"));
  await both.save(join(folder, "both.forest"));
  const params = { ...MEMORISE, objective: "multi:softprob" };
  const classifier = await fit({ a: [0, 1, 2], y: ["ash", "elm", "oak"] }, params);
  await classifier.save(join(folder, "classes.json"));
  writeFileSync(join(folder, "rows.csv"), '"net, kg",unused,a\n1,x,1\n1,y,0\n');
});

// The model is 8·a·b, with a mean of 2. Knowing that a or b is 1 makes it 4.
test.concurrent("contribs has a column for each feature, and then the bias", async () => {
  const { stdout } = await copse("predict both.json rows.csv --output contribs");
  const [header, ...lines] = stdout.trimEnd().split("\n");
  expect(header).toBe('contrib_a,"contrib_net, kg",contrib_(bias)');
  expect(lines).toHaveLength(2);
  expectClose(numbersOf(lines), [3, 3, 2, -3, 1, 2], { absolute: 1e-6 });
});

test.concurrent("interactions has a column for each pair", async () => {
  const { stdout } = await copse("predict both.json rows.csv --output interactions --json");
  const { columns, predictions } = JSON.parse(stdout);
  expect(columns).toHaveLength(9);
  expect([columns[1], columns[8]]).toEqual(["interaction_a*net, kg", "interaction_(bias)*(bias)"]);
  expectClose(predictions[0], [2, 1, 0, 1, 2, 0, 0, 0, 2], { absolute: 1e-6 });
  expectClose(predictions[1], [-2, -1, 0, -1, 2, 0, 0, 0, 2], { absolute: 1e-6 });
});

test.concurrent("each class has its own columns, with digits enough to round-trip", async () => {
  const { stdout } = await copse("predict classes.json rows.csv --output contribs");
  const [header, ...lines] = stdout.trimEnd().split("\n");
  expect(header.split(",")).toEqual(
    ["ash", "elm", "oak"].flatMap((name) => [`contrib_${name}_a`, `contrib_${name}_(bias)`]),
  );
  const booster = await Booster.load(join(folder, "classes.json"));
  const expected = booster.predict([{ a: 1 }, { a: 0 }], { output: "contribs" });
  expectClose(new Float32Array(numbersOf(lines)), expected);
});

test.concurrent("a compiled forest cannot be explained, and nothing is printed", async () => {
  expect(await copse("predict both.forest rows.csv --output contribs"))
    .toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/explain the original model/),
    });
});
