import { describe, expect, test } from "vitest";
import { resultOf, shardOf } from "../../support/results.ts";
import { SAMPLED, shapeFor } from "../../support/sampled.ts";
import { sampleData } from "../../support/samples.ts";
import { onRanks } from "../../support/world.ts";

describe.each(SAMPLED)("with %s, the model and history are the same", (_, params) => {
  const shape = shapeFor(params);

  test("for 1, 2 and 5 threads", async () => {
    const data = sampleData(34_000, shape);
    const expected = await resultOf({}, data, params);
    for (const threads of [2, 5]) {
      expect(await resultOf({ threads }, data, params)).toEqual(expected);
    }
  });

  test("within any budgets", async () => {
    const data = sampleData(900, shape);
    const expected = await resultOf({}, data, params);
    for (
      const budgets of [
        { pageBytes: 1000, transposeBytes: 0 },
        { batchBytes: 1, histogramBytes: 1 },
        { pageBytes: 3001, batchBytes: 5000, histogramBytes: 70_000, threads: 2 },
      ]
    ) expect(await resultOf(budgets, data, params), JSON.stringify(budgets)).toEqual(expected);
  });

  if (params.tree_method === "exact") return;
  test.each([[[1, 899]], [[500, 0, 400]]])("on every rank of the shards %j", async (sizes) => {
    const data = sampleData(900, { ...shape, numeric: true });
    const expected = await resultOf({}, data, params);
    const results = await onRanks(
      sizes.length,
      (world) => resultOf({ world }, shardOf(data, sizes, world.rank), params),
    );
    expect(results).toEqual(sizes.map(() => expected));
  });
});
