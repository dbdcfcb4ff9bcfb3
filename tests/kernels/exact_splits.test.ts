import { expect, test } from "vitest";
import { expectClose, offsetsOf } from "../support/arrays.ts";
import { argsOf } from "../support/kernel_args.ts";
import { forSizes } from "../support/property.ts";
import { range, times } from "../support/random.ts";
import { runEverywhere } from "../support/run_kernel.ts";
import { anyBounds, anyPairs, anyRule, anyValue } from "./inputs.ts";
import { allowedExactSplits } from "./twins/find_exact_splits.ts";
import { fixedPair, records } from "./twins/layouts.ts";
import { recordsOf } from "./twins/records.ts";
import { keyOf } from "./twins/sketch.ts";

/** The twin and the kernel reach a score by different roundings of doubles. */
const ROUNDING = { relative: 1e-12, absolute: 1e-12 };

function anyColumn(random, rows: number): number[] {
  const value = random.pick([
    () => anyValue(random),
    () => Math.fround(random.real(-9, 9)),
    () => random.integer(-2, 2),
    () => 3,
    // Neighbouring floats have no midpoint.
    () => 1 + random.integer(0, 3) * 2 ** -23,
  ]);
  const gaps = random.pick([0, 0, 0.3, 0.3, 1]);
  return times(rows, () => random.chance(gaps) ? NaN : Math.fround(value()));
}

function sortedColumns(table: number[][]) {
  const lists = table.map((column) =>
    range(column.length).filter((row) => !Number.isNaN(column[row]))
      .map((row) => [keyOf(column[row]), row]).sort(([a], [b]) => a - b)
  );
  const offsets = offsetsOf(lists.map(({ length }) => length));
  const [keys, rows] = [0, 1].map((i) => lists.flat().map((entry) => entry[i]));
  return { starts: offsets.slice(0, -1), ends: offsets.slice(1), keys, rows };
}

/** Some rows are in nodes outside the level, and a repeated column makes ties between features. */
function anyLevel(random, rows: number, { constrained = false, absentIsZero = false }) {
  const distinct = times(rows > 1000 ? 20 : random.pick([1, 3, 35]), () => anyColumn(random, rows));
  const table = [...distinct, ...distinct.slice(0, 8)];
  const [firstNode, count] = [random.integer(0, 2), random.integer(1, 5)];
  const nodeOf = times(rows, () => random.integer(0, firstNode + count));
  const pairs = anyPairs(random, rows);
  const rule = anyRule(random);
  const totals = new BigInt64Array(2 * count);
  nodeOf.forEach((id, row) => {
    if (id < firstNode || id >= firstNode + count) return;
    fixedPair(pairs, row, rule.scale).forEach((term, i) =>
      totals[2 * (id - firstNode) + i] += term
    );
  });
  const constraints = constrained && {
    bounds: random.chance(0.7) ? anyBounds(random, count) : [],
    directions: table.map(() => random.integer(-1, 1)),
    masks: times(2 * Math.ceil(table.length / 32), () => random.integer(0, 2 ** 32 - 1)),
    maskOf: times(count, () => random.integer(0, 1)),
  };
  const args = argsOf("findExactSplits", {
    nodes: { rule, totals, ...constraints },
    firstNode,
    columns: sortedColumns(table),
    records: recordsOf(nodeOf, pairs),
    absentIsZero,
    found: { splits: new Float64Array(4 * count), leftSums: totals },
  });
  return { args, raw: { table, nodeOf, pairs }, count };
}

/** Returns whether the node has a split. */
function expectBestSplit(allowed, found, node: number): boolean {
  const [score, feature, threshold, defaultLeft] = records(found.splits, 4)[node];
  const best = allowed.reduce((most, it) => Math.max(most, it.score), -Infinity);
  expectClose([score], [best], ROUNDING, `score of node ${node}`);
  if (allowed.length === 0) return false;

  // Only rounding parts different splits of equal score, so ties are checked among equal children.
  const left = records(found.leftSums, 2)[node];
  const same = ([g, h]) => g === left[0] && h === left[1];
  const first = allowed.find((it) => same(it.left) || same(it.right));
  expect(first).toMatchObject({ feature, threshold, defaultLeft, left });
  expectClose([first.score], [best], ROUNDING, `score of the split of node ${node}`);
  return true;
}

test.each([
  ["missing values", {}],
  ["bounds, directions and masks", { constrained: true }],
  ["zeros that are left out", { absentIsZero: true }],
  ["zeros and constraints", { absentIsZero: true, constrained: true }],
])("findExactSplits finds the first best split at any block size: %s", (_, options) => {
  let splits = 0;
  forSizes({ large: [1500], runs: 24, small: 100 }, (rows, random) => {
    const { args, raw, count } = anyLevel(random, rows, options);
    const [plain, ...buffered] = [0, 1, 7, 32, 4096].map((blockRows) =>
      runEverywhere("findExactSplits", { ...args, blockRows }, ({ found }) => found)
    );
    for (const found of buffered) expect(found).toEqual(plain);
    for (const node of range(count)) {
      splits += +expectBestSplit(allowedExactSplits(args, raw, node), plain, node);
    }
  });
  expect(splits).toBeGreaterThan(20);
});

test("findExactSplits takes a column longer than its largest block", () => {
  const column = range(9000);
  const pairs = new Float32Array(column.flatMap((x) => [x < 8500 ? 1 : -1, 1]));
  for (const blockRows of [0, 4096]) {
    const { found } = runEverywhere("findExactSplits", {
      nodes: { totals: [8000n, 9000n] },
      columns: sortedColumns([column]),
      records: recordsOf(column.map(() => 0), pairs),
      blockRows,
      found: { splits: [0, 0, 0, 0], leftSums: [0n, 0n] },
    });
    expect([found.splits[2], ...found.leftSums]).toEqual([8499.5, 8500n, 8500n]);
  }
});

test("findExactSplits refuses a block larger than its buffer", () => {
  expect(() => runEverywhere("findExactSplits", { blockRows: 4097 })).toThrow(/refused/);
});
