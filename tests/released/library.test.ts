import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { tableFromArrays } from "@uwdata/flechette";
import { expect, test } from "vitest";
import * as copse from "../../mod.ts";
import { OWN_RUNTIME, ROOT, runScript } from "../support/runtimes.ts";
import { FOLDER } from "./folder.ts";
import { MODULES, released } from "./surface.ts";
import { typeProgram } from "./type_program.ts";

const { Booster, Dataset, Forest, Regressor, UsageError, crossValidate, train, tune } = copse;
const MEMBERS = new Map(released("members"));
const manifest = (name: string) => JSON.parse(readFileSync(join(ROOT, name), "utf8"));

test.each(released("paths"))("%s exports the released paths", (name, paths) => {
  const { exports } = manifest(name);
  for (const path of paths) {
    const source = exports[path]?.bun ?? exports[path];
    expect(typeof source === "string" && existsSync(join(ROOT, source)), path).toBe(true);
    if (name === "package.json") expect(exports[path], path).toHaveProperty("default");
  }
});

test.each(released("bin"))("%s installs the released programs", (name, programs) => {
  expect(Object.keys(manifest(name).bin)).toEqual(expect.arrayContaining(programs));
});

test.each(released("values"))("%s exports the released values", async (path, names) => {
  const module = await import(MODULES[path].href);
  expect(names.filter((name) => module[name] === undefined)).toEqual([]);
});

test("the released types, members and options type-check, as does a user's program", () => {
  const types = join(FOLDER, "types.ts");
  writeFileSync(types, typeProgram());
  const { status, stderr } = spawnSync(
    join(ROOT, "node_modules/.bin/deno"),
    ["check", "--quiet", "--config", "deno.json", types, "tests/released/program.ts"],
    { cwd: ROOT, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } },
  );
  expect(status, stderr).toBe(0);
});

test("a program written against 0.1.0 gives the same answers", async () => {
  const { status, stdout, stderr } = await runScript(OWN_RUNTIME, "tests/released/program.ts");
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual({
    rounds: [0, 1],
    worst: [0, 0],
    prices: [0, 10, 4, 14],
    custom: [0, 10, 4, 14],
    served: 14,
    important: ["size", "city"],
    warnings: ["string"],
    heldOut: 0,
    trials: 2,
    classes: ["cheap", "dear", "cheap", "dear"],
    doubled: [0, 20, 8, 28],
    sums: [3, 3],
    usageError: true,
    dataError: true,
  });
});

const rows = Array.from({ length: 10 }, (_, x) => ({ x, y: x % 2 }));
const data = Dataset.fromRows(rows, { label: "y" });
const { booster } = await train(data, {}, { rounds: 1 });
const csv = join(FOLDER, "table.csv");
writeFileSync(csv, "x,y\n1,2\n");
const csr = { indptr: [0, 1], indices: [0], values: [1] };
const estimator = () => new Regressor({ rounds: 1 });

/** A call for each place that refuses unknown options, which the types cannot speak for. */
const CALLS = {
  "Params": (it) => train(data, it, { rounds: 1 }),
  "TrainOptions": (it) => train(data, {}, { ...it, rounds: 1 }),
  "TrainOptions.checkpoint": (it) =>
    train(data, {}, { rounds: 1, checkpoint: { ...it, path: join(FOLDER, "run.json") } }),
  "CrossValidateOptions": (it) => crossValidate(data, {}, { ...it, rounds: 1 }),
  "TuneOptions": (it) => tune(data, {}, { ...it, rounds: 1, trials: 1 }),
  "TuneOptions.space.eta": (it) =>
    tune(data, {}, { rounds: 1, trials: 1, space: { eta: { ...it, min: 0.1, max: 1 } } }),
  "CustomMetric": (it) =>
    booster.evaluate(data, { customMetrics: { own: { ...it, score: () => 0, maximize: true } } }),
  "PredictOptions": (it) => booster.predict(data, it),
  "Booster.load(1)": (it) => Booster.load(booster.toBytes(), it),
  "Booster#evaluate(1)": (it) => booster.evaluate(data, it),
  "Booster#dump(0)": (it) => booster.dump(it),
  "Dataset.fromFile(1)": (it) => Dataset.fromFile(csv, it),
  "Dataset.fromBatches(1)": async (it) =>
    (await Dataset.fromBatches(() => [rows], it))[Symbol.dispose](),
  "Dataset.fromRows(1)": (it) => Dataset.fromRows(rows, it),
  "Dataset.fromColumns(1)": (it) => Dataset.fromColumns({ x: [1] }, it),
  "Dataset.fromArrow(1)": (it) => Dataset.fromArrow(tableFromArrays({ x: [1.5] }), it),
  "Dataset.fromMatrix(1)": (it) => Dataset.fromMatrix([1], { ...it, columns: 1 }),
  "Dataset.fromCsr(1)": (it) => Dataset.fromCsr(csr, { ...it, columns: 1 }),
  "Dataset#split(1)": (it) => data.split(0.5, it),
  "Forest.load(1)": (it) => Forest.load(booster.toBytes(), it),
  "Forest.fromTextDump(1)": (it) => Forest.fromTextDump(booster.dump({ baseScore: true }), it),
  "Forest.fromBytes(1)": (it) => Forest.fromBytes(booster.compile().toBytes(), it),
  "Forest#predict(1)": (it) => booster.compile().predict(Float32Array.of(1), it),
  "Forest#toBytes(0)": (it) => booster.compile().toBytes(it),
  "Regressor#fit(2)": (it) => estimator().fit(rows, "y", it),
  "Regressor#fit(2).valid": (it) =>
    estimator().fit(rows, "y", { valid: { ...it, rows, labels: "y" } }),
  "Regressor#score(2)": (it) => new Regressor(booster).score(rows, "y", it),
};

test.each(Object.entries(CALLS))("%s accepts the released names", async (subject, call) => {
  const unset = (names: string[]) => Object.fromEntries(names.map((name) => [name, undefined]));
  await call(unset(MEMBERS.get(subject)!));
  // An accepted name proves something only where another is refused.
  await expect(async () => await call(unset(["neverReleased"]))).rejects.toThrow(UsageError);
});

test("an estimator accepts the released settings", () => {
  for (const name of MEMBERS.get("Regressor(0)")!) {
    const value = MEMBERS.get("Params")!.includes(name) ? null : 1;
    expect(() => new Regressor({ [name]: value }), name).not.toThrow();
  }
  expect(() => new Regressor({ neverReleased: 1 })).toThrow(UsageError);
});

test.each(released("parameter"))("the parameter %s has its released choices", (name, choices) => {
  for (const choice of choices) expect(() => new Regressor({ [name]: choice })).not.toThrow();
  expect(() => new Regressor({ [name]: "neverReleased" })).toThrow(UsageError);
});

test.each(released("alias"))("%s is the same parameter as %s", (name, aliases) => {
  for (const alias of aliases) {
    expect(() => new Regressor({ [name]: 1, [alias]: 1 })).not.toThrow();
    expect(() => new Regressor({ [name]: 1, [alias]: 2 })).toThrow(UsageError);
  }
});

/** What an objective or a metric cannot do without. */
function needsOf(name: string): object {
  if (/^(multi:|mlogloss|merror)/.test(name)) return { objective: "multi:softprob", num_class: 2 };
  if (/quantile/.test(name)) return { objective: "reg:quantileerror", quantile_alpha: 0.5 };
  if (/expectile/.test(name)) return { objective: "reg:expectileerror", expectile_alpha: 0.5 };
  if (/cox/.test(name)) return { objective: "survival:cox" };
  return /aft|interval/.test(name) ? { objective: "survival:aft" } : {};
}

test.each(released("names"))("%s takes the released names", async (parameter, names) => {
  for (const name of names) {
    const params = { ...needsOf(name), [parameter]: name };
    const targets = params.objective === "survival:aft" ? 2 : 1;
    const label = /^auc/.test(name) ? [0, 1] : Array(2 * targets).fill(1);
    const two = Dataset.fromMatrix([1, 2], { columns: 1, label, targets, group: [0, 0] });
    const { booster, history } = await train(two, params, { rounds: 1, evals: { two } });
    expect([booster.objective, ...Object.keys(history.two)]).toContain(name);
  }
});
