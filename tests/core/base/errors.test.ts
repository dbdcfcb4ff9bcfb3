import { join } from "node:path";
import { expect, test } from "vitest";
import { CollectiveError, Communicator } from "../../../collective/mod.ts";
import { inform, messageOf, warn } from "../../../core/base/errors.ts";
import {
  Booster,
  CopseError,
  CopseWarning,
  DataError,
  Dataset,
  Forest,
  Regressor,
  train,
  UsageError,
} from "../../../mod.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";
import { LIGHTGBM } from "../io/model/samples.ts";

const STUMP = "0:[x<1] yes=1,no=2\n1:leaf=1\n2:leaf=2\n";
const rows = (...labels: number[]) =>
  Dataset.fromRows(labels.map((y, x) => ({ x, y })), { label: "y" });
const stump = () => Forest.fromTextDump(STUMP, { baseMargin: 0 });

async function failureOf(action: () => unknown) {
  const error = await Promise.resolve().then(action).then(() => "no error", (thrown) => thrown);
  expect(error).toBeInstanceOf(CopseError);
  return error;
}

test.each([
  ["unknown_parameter", UsageError, () => train(rows(1, 2), { max_dept: 3 })],
  ["bad_parameter", UsageError, () => train(rows(1, 2), { max_depth: "deep" })],
  ["unknown_option", UsageError, () => train(rows(1, 2), {}, { round: 3 })],
  ["bad_option", UsageError, () => train(rows(1, 2), {}, { rounds: -1 })],
  ["missing_option", UsageError, () => train(Dataset.fromRows([{ x: 1 }]))],
  ["bad_argument", UsageError, () => Forest.fromTextDump(7)],
  ["out_of_turn", UsageError, () => new Regressor().predict([{ x: 1 }])],
  ["unsupported", UsageError, () => stump().softmax([1])],
  ["bad_shape", DataError, () => stump().value([1, 2])],
  ["unknown_format", DataError, () => Booster.load(new Uint8Array([1, 2, 3]))],
])("%s is the code of a real failure, whose message names no flag", async (code, type, action) => {
  const error = await failureOf(action);
  expect(error).toBeInstanceOf(type);
  expect(error.code).toBe(code);
  expect(error.message).not.toMatch(/--[a-z]/);
});

test.each([
  ["bad_model", `${STUMP}3:leaf`, { line: 4 }],
  ["bad_model", '{"learner": 1}', {}],
  ["damaged_file", '{"learner": {', {}],
  ["damaged_file", LIGHTGBM.split("end of trees")[0], {}],
  ["unsupported_model", LIGHTGBM.replace(/^objective=.*/m, "objective=novel"), {}],
  ["bad_encoding", new Uint8Array([...new TextEncoder().encode(STUMP), 0xff]), { line: 4 }],
])("a model file with the fault %s is named, and bytes are not", async (code, content, place) => {
  const file = scratchFile("model", content);
  const error = await failureOf(() => Booster.load(file));
  expect(error).toMatchObject({ code, file, ...place });
  expect(error.message.slice(0, file.length)).toBe(file);

  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const inMemory = await failureOf(() => Booster.load(bytes));
  expect(inMemory).toMatchObject({ code, ...place });
  expect(inMemory).not.toHaveProperty("file");
});

test("a file that cannot be read or written is named, with the system's error as the cause", async () => {
  const file = join(scratchFolder(), "absent", "model.json");
  const { booster } = await train(rows(1, 2), {}, { rounds: 1 });
  const cause = { code: "ENOENT" };
  expect(await failureOf(() => Booster.load(file)))
    .toMatchObject({ code: "cannot_read", file, cause });
  expect(await failureOf(() => booster.save(file)))
    .toMatchObject({ code: "cannot_write", file, cause });
});

test("a bad label has its line in a file, and its row in memory", async () => {
  const params = { objective: "count:poisson" } as const;
  const file = scratchFile("counts.csv", "x,y\n1,2\n2,-1\n");
  const data = await Dataset.fromFile(file, { label: "y" });
  expect(await failureOf(() => train(data, params)))
    .toMatchObject({ code: "bad_label", file, line: 3 });
  expect(await failureOf(() => train(rows(2, -1), params)))
    .toMatchObject({ code: "bad_label", row: 1 });
});

test("a bad value in a row has its column", async () => {
  expect(await failureOf(() => stump().value(["one"])))
    .toMatchObject({ code: "bad_cell", column: "x" });
});

test("the library's messages name its own options", async () => {
  const { message } = await failureOf(() => train(rows(1, 2), { early_stopping_rounds: 3 }));
  expect(message).toContain("Give the earlyStoppingRounds option");

  const file = scratchFile("dump.txt", STUMP);
  const warnings = [];
  await Booster.load(file, { onWarning: (_, warning) => warnings.push(warning) });
  expect(warnings).toMatchObject([{ code: "incomplete_model", level: "warning", file }]);
  expect(warnings[0]).toBeInstanceOf(CopseWarning);
  expect(warnings[0].message).toContain("Give the baseMargin option");
});

test("an error that quotes another is spelled again as a whole", () => {
  const cause = new DataError((option) => `Pass ${option("header", false)}.`);
  const error = new DataError((option) => `Part 2: ${messageOf(cause, option)}`, { cause });
  expect(error.message).toBe("Part 2: Pass header: false.");
  expect(messageOf(error, (name) => `<${name}>`)).toBe("Part 2: Pass <header>.");
});

test("an error has problems only where it reports several", () => {
  const problems = ["a", "b"].map((column) => new DataError("Bad.", { code: "bad_cell", column }));
  expect(new DataError("Two are bad.", { problems }).problems).toEqual(problems);
  expect(problems[0]).not.toHaveProperty("problems");
});

test("a note reaches the same handler as a warning, with another level", () => {
  const told = [];
  const handler = (message, { level }) => told.push([level, message]);
  inform(handler, "Skipped.", { code: "identifier" });
  warn(handler, "Kept.", { code: "identifier" });
  expect(told).toEqual([["note", "Skipped."], ["warning", "Kept."]]);
});

test("errors of the collective have codes, and its released constructor works", async () => {
  const world = await Communicator.connect();
  await world.close();
  const error = await failureOf(() => world.allreduce(new Float64Array(1), "sum"));
  expect(error).toBeInstanceOf(CollectiveError);
  expect(error.code).toBe("closed");
  expect(new CollectiveError("Lost.", { cause: error }))
    .toMatchObject({ name: "CollectiveError", message: "Lost.", code: "job_failed", cause: error });
});
