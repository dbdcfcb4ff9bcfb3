import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Dataset, Forest, train } from "../../mod.ts";
import { DUMP, LIGHTGBM } from "../core/io/model/samples.ts";
import { scratchFolder } from "../support/scratch.ts";
import { outcomeOf, start } from "./copse.ts";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const copse = (line: string) => outcomeOf(start(folder, line.split(" ")));

writeFileSync(at("dump.txt"), DUMP);
writeFileSync(at("bare.txt"), DUMP.replace(/base_score.*/, ""));
writeFileSync(at("lightgbm.txt"), LIGHTGBM);
writeFileSync(at("zero.txt"), LIGHTGBM.replace("decision_type=8", "decision_type=4"));

test.each([["out.json", '{"'], ["out.ubj", "{L"], ["out.forest", "COPSEFOR"]])(
  "convert writes %s in the format of its ending",
  async (out, magic) => {
    expect(await copse(`convert lightgbm.txt ${out}`)).toMatchObject({ status: 0, stdout: "" });
    expect(readFileSync(at(out), "latin1").slice(0, magic.length)).toBe(magic);
    const forest = await Forest.load(at(out));
    expect([[0, 0], [1, 1], [1, 0]].map((row) => forest.value(row))).toEqual([1, 2, 4]);
  },
);

test("convert completes a dump from its flags, and --to wins over the ending", async () => {
  const flags = "--feature age --feature colour --feature width --intercept -2 --to forest --json";
  const { stdout, stderr } = await copse(`convert bare.txt flags.json ${flags}`);
  expect([JSON.parse(stdout), stderr]).toEqual([{ model: "flags.json", format: "forest" }, ""]);
  expect(Forest.fromBytes(readFileSync(at("flags.json"))).margin([30, 3, 1])).toBe(2.5);
});

test("convert writes dumps with their statistics", async () => {
  await Promise.all([copse("convert dump.txt again.txt"), copse("convert dump.txt a.dump.json")]);
  expect(readFileSync(at("again.txt"), "utf8")).toBe(DUMP);
  expect(JSON.parse(readFileSync(at("a.dump.json"), "utf8"))[1])
    .toMatchObject({ split: "age", split_condition: 30, gain: 1, cover: 10 });
});

test.each([
  ["zero.txt refused.json", 1, /zero_as_missing/],
  ["dump.txt refused.onnx", 2, /--to/],
])("convert %s fails and writes nothing", async (args, status, message) => {
  expect(await copse(`convert ${args}`))
    .toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(existsSync(at(args.split(" ")[1]))).toBe(false);
});

test("convert does not overwrite its input", async () => {
  expect(await copse("convert lightgbm.txt lightgbm.txt")).toMatchObject({ status: 2 });
  expect(readFileSync(at("lightgbm.txt"), "utf8")).toBe(LIGHTGBM);
});

test("inspect --json describes the model", async () => {
  expect(JSON.parse((await copse("inspect lightgbm.txt --json")).stdout)).toMatchObject({
    format: "LightGBM text",
    trees: 1,
    leaves: 3,
    depth: 2,
    features: [
      { name: "x", kind: "number", importance: 8 },
      { name: "city", kind: "category", categories: 3, importance: 3 },
    ],
  });
});

test("inspect lists the order that it finds in a dump, and warns on standard error", async () => {
  const { stdout, stderr } = await copse("inspect bare.txt");
  expect(stdout).toMatch(/text dump[^]*width[^]*colour[^]*age/);
  expect(stderr).toContain("no intercept");
});

test("inspect keeps the control characters of names away from the terminal", async () => {
  const data = Dataset.fromColumns({ "a\x1b[2J": [1, 2], y: ["no\nway", "yes"] }, { label: "y" });
  const { booster } = await train(data, { objective: "binary:logistic" }, { rounds: 1 });
  await booster.save(at("names.json"));
  expect((await copse("inspect names.json")).stdout).toMatch(/no way, yes[^]*a \[2J/);
});
