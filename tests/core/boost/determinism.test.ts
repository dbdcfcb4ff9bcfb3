import { describe, expect, test } from "vitest";
import { libraryPath, supportedLevels } from "../../../ffi/library.ts";
import { Dataset } from "../../../mod.ts";
import { Random } from "../../support/random.ts";
import { resultOf, shardOf } from "../../support/results.ts";
import { runScript, RUNTIMES } from "../../support/runtimes.ts";
import { SAMPLED } from "../../support/sampled.ts";
import { rowsOf, sampleColumns, sampleData, TASKS } from "../../support/samples.ts";
import { onRanks } from "../../support/world.ts";

describe.each(TASKS)("the model and history of $objective are the same", (task) => {
  test("for 1, 2 and 5 threads", async () => {
    const data = sampleData(42_000, task);
    const expected = await resultOf({}, data, task);
    for (const threads of [2, 5]) expect(await resultOf({ threads }, data, task)).toEqual(expected);
  });

  test.each([
    { pageBytes: 1000 },
    { batchBytes: 1 },
    { transposeBytes: 0 },
    { histogramBytes: 1 },
    { histogramBytes: 120_000 },
    { pageBytes: 3001, batchBytes: 50_000, histogramBytes: 70_000, threads: 2 },
  ])("within the budgets %j", async (budgets) => {
    const data = sampleData(1500, task);
    expect(await resultOf(budgets, data, task)).toEqual(await resultOf({}, data, task));
  });

  test.each([[[600, 600]], [[1, 1199]], [[0, 1200]], [[700, 0, 500]], [[37, 1163, 0]]])(
    "on every rank of the shards %j",
    async (sizes) => {
      const data = sampleData(1200, { ...task, numeric: true });
      const valid = sampleData(1200, { ...task, numeric: true, seed: 2 });
      const params = { ...task, max_bin: 32, max_depth: 4 };
      const expected = await resultOf({}, data, params, valid);
      const results = await onRanks(sizes.length, (world) =>
        resultOf(
          { world },
          shardOf(data, sizes, world.rank),
          params,
          shardOf(valid, sizes.toReversed(), world.rank),
        ));
      expect(results).toEqual(sizes.map(() => expected));
    },
  );
});

test("unweighted shards with tiny budgets give the model of one process", async () => {
  const data = Dataset.fromColumns(sampleColumns(1200, { numeric: true }), { label: "y" });
  const sizes = [900, 0, 300];
  const budgets = { pageBytes: 700, batchBytes: 1, histogramBytes: 1 };
  const expected = await resultOf({}, data, { max_depth: 4 });
  const results = await onRanks(3, (world) => {
    const setting = { ...budgets, world, threads: 1 + world.rank };
    return resultOf(setting, shardOf(data, sizes, world.rank), { max_depth: 4 });
  });
  expect(results).toEqual(sizes.map(() => expected));
});

test("pages of one row give the same model", async () => {
  const data = sampleData(60);
  expect(await resultOf({ pageBytes: 1 }, data, {})).toEqual(await resultOf({}, data, {}));
});

test("the order of rows does not change the model", async () => {
  const data = sampleData(1500);
  const shuffled = data.take(new Random(1).permutation(1500));
  expect(await resultOf({}, shuffled, {})).toEqual(await resultOf({}, data, {}));
});

test("rows, columns and a matrix of the same values give the same model", async () => {
  const { y, w, ...features } = sampleColumns(500, { numeric: true });
  const roles = { label: "y", weight: "w" };
  const expected = await resultOf({}, Dataset.fromColumns({ ...features, y, w }, roles), {});
  const matrix = Dataset.fromMatrix(rowsOf(features).flatMap(Object.values), {
    columns: Object.keys(features),
    label: y,
    weight: w,
  });
  for (const data of [matrix, Dataset.fromRows(rowsOf({ ...features, y, w }), roles)]) {
    expect(await resultOf({}, data, {})).toEqual(expected);
  }
});

test("Deno and Bun give the same models, scores and predictions at every CPU level", async () => {
  const outputs = {};
  for (const level of supportedLevels(libraryPath())) {
    await Promise.all(RUNTIMES.map(async (runtime) => {
      const { stdout, ...rest } = await runScript(
        runtime,
        "tests/core/boost/scripts/train_samples.ts",
        {
          env: { COPSE_CPU: level },
        },
      );
      expect(rest).toEqual({ status: 0, stderr: "" });
      outputs[`${runtime} ${level}`] = stdout.trim().split("\n");
    }));
  }
  expect(outputs["deno baseline"]).toHaveLength(TASKS.length + SAMPLED.length);
  for (const [name, lines] of Object.entries(outputs)) {
    expect(lines, name).toEqual(outputs["deno baseline"]);
  }
});
