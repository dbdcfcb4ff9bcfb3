import { localContext } from "../core/base/context.ts";
import { drawNumbers } from "../core/base/random.ts";
import { resolveParams } from "../core/boost/resolve_params.ts";
import { defaultNames } from "../core/data/dataset_data.ts";
import { matrixFeatures } from "../core/data/features.ts";
import { locateShard } from "../core/data/shard.ts";
import { sortAll } from "../core/sketch/sorted_columns.ts";
import { Constraints } from "../core/tree/constraints.ts";
import { ExactMethod } from "../core/tree/exact/exact_method.ts";
import { measureGradients, NO_GRID } from "../core/tree/gradients.ts";
import { FeatureSampler } from "../core/tree/sampling/feature_sampler.ts";
import { SplitRules } from "../core/tree/split_rules.ts";
import type { Args } from "../ffi/kernels.ts";
import { adviseHugePages } from "../ffi/memory.ts";

export type Level = Omit<Args<"findExactSplits">, "blockRows">;

/** The cost of an entry does not depend on how many columns there are, so a few will do. */
export const COLUMNS = 4;
/** The last level that a tree of the default depth searches. */
export const DEPTH = 5;

/** What the trainer hands to the kernel at `DEPTH`, in a tree grown on two noisy classes. */
export async function growLevel(rows: number, threads: number): Promise<Level> {
  const { values, pairs } = sample(rows);
  const context = localContext(threads);
  const names = defaultNames(COLUMNS);
  const features = matrixFeatures(rows, values, COLUMNS, [...names.keys()]);
  const parameters = resolveParams({ tree_method: "exact" });
  const constraints = new Constraints(parameters, {
    features: names.map((name) => ({ kind: "number", name })),
    named: false,
    absent: "missing",
  });
  const search = new SplitRules(
    parameters,
    await measureGradients(
      { pairs, grid: NO_GRID },
      1,
      await locateShard(context.world, rows),
      context,
    ),
    constraints,
    new FeatureSampler(parameters, constraints, { round: 0, tree: 0 }),
  );

  const method = new ExactMethod(features, context);
  let level = [await search.root()];
  await method.start(level[0], search);
  for (let depth = 1; depth <= DEPTH; depth++) {
    const parents = level.filter(({ split }) => split);
    level = search.addChildren(parents, level.at(-1)!.id + 1);
    method.divide(parents);
    if (depth < DEPTH) await method.searchChildren(parents);
  }

  // With its number as each node's value, a row's margin is its node. A row in an earlier
  // leaf gets node 0, which the kernel passes over as it would that leaf.
  const margins = new Float32Array(rows);
  const numbers = Float32Array.from(level, ({ id }) => id);
  method.finish(level, numbers, { margins, outputs: 1, firstOutput: 0 });
  return {
    ...search.query(level),
    firstNode: level[0].id,
    columns: sortAll(features, threads),
    records: recordsOf(margins, pairs),
    absentIsZero: false,
    threads,
  };
}

/** Continuous features, and the logistic gradients of a model that has learnt one of the terms. */
function sample(rows: number): { values: Float32Array; pairs: Float32Array } {
  const draw = { seed: 0, purpose: "rows", round: 0, tree: 0 } as const;
  const values = new Float32Array(drawNumbers({ ...draw, place: 0 }, rows * COLUMNS))
    .map((uniform) => 4 * uniform - 2);
  const chances = drawNumbers({ ...draw, place: 1 }, rows);
  const sigmoid = (margin: number) => 1 / (1 + Math.exp(-margin));
  const pairs = new Float32Array(2 * rows);
  for (let row = 0, at = 0; row < rows; row++, at += COLUMNS) {
    const learnt = 0.5 * values[at + 3];
    const margin = learnt + values[at] * (1 + values[at + 1]) + Math.sin(2 * values[at + 2]);
    const predicted = sigmoid(learnt);
    pairs[2 * row] = predicted - Number(chances[row] < sigmoid(margin));
    pairs[2 * row + 1] = predicted * (1 - predicted);
  }
  return { values, pairs };
}

/** See zig/exact/record.zig. */
function recordsOf(nodes: Float32Array, pairs: Float32Array): Uint32Array {
  const records = adviseHugePages(new Uint32Array(3 * nodes.length));
  const floats = new Float32Array(records.buffer);
  nodes.forEach((node, row) => {
    records[3 * row] = node;
    floats[3 * row + 1] = pairs[2 * row];
    floats[3 * row + 2] = pairs[2 * row + 1];
  });
  return records;
}
