import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseSize } from "../../../core/boost/memory_budget.ts";
import { DataError, Dataset, train, UsageError } from "../../../mod.ts";
import { expectFailure } from "../../support/failures.ts";
import { digestOf, fit } from "../../support/models.ts";
import { range, times } from "../../support/random.ts";
import { OWN_RUNTIME, runScript } from "../../support/runtimes.ts";
import { rowsOf, sampleColumns } from "../../support/samples.ts";
import { scratchFolder } from "../../support/scratch.ts";

const ROWS = 33_000;
/** A quarter of the binned rows, at 8 features. */
const memory = "64KiB";
const ROLES = { label: "y", weight: "w" };
const columns = sampleColumns(ROWS);
const inMemory = Dataset.fromColumns(columns, ROLES);

function* batches(ends = [1, 1, 700, 20_000, ROWS]) {
  for (const [i, end] of ends.entries()) {
    const part = Object.entries(columns).map(([name, all]) => [name, all.slice(ends[i - 1], end)]);
    yield i % 2 ? Object.fromEntries(part) : rowsOf(Object.fromEntries(part));
  }
}

const digest = async (data, params, options = {}) =>
  digestOf((await train(data, params, { rounds: 3, ...options })).booster);

/** The files in a folder that this process holds open, named or not. */
function openIn(folder: string): string[] {
  const target = (name) =>
    existsSync(`/proc/self/fd/${name}`) ? readlinkSync(`/proc/self/fd/${name}`) : "";
  return readdirSync("/proc/self/fd").map(target).filter((path) => path.startsWith(folder));
}

describe("streamed rows under a memory budget give the model of rows in memory", () => {
  test.each([
    {},
    { tree_method: "approx", objective: "reg:pseudohubererror" },
    { grow_policy: "lossguide", max_leaves: 7, subsample: 0.5 },
    { max_bin: 700, rate_drop: 0.5, max_depth: 3 },
  ])("%o", async (params) => {
    using streamed = await Dataset.fromBatches(batches, ROLES);
    expect(await digest(streamed, params, { memory })).toBe(await digest(inMemory, params));
  });

  test("also after a split, and in predictions", async () => {
    using streamed = await Dataset.fromBatches(batches(), ROLES);
    const [ours, expected] = [streamed.split(0.3), inMemory.split(0.3)];
    const { booster } = await train(ours.train, {}, { rounds: 3, memory });
    expect(digestOf(booster)).toBe(await digest(expected.train, {}));
    expect(booster.predict(ours.valid)).toEqual(booster.predict(expected.valid));
    expect(booster.predict(streamed.take([9, 2, 9]))).toEqual(
      booster.predict(inMemory.take([9, 2, 9])),
    );
  });

  test("also for sparse rows, with a warning that their entries stay in memory", async () => {
    const indices = times(3 * ROWS, (i) => 3 * (i % 3) + i % 7 % 3);
    const csr = {
      indptr: times(ROWS + 1, (row) => 3 * row),
      indices,
      values: indices.map((_, i) => i % 11),
    };
    const data = Dataset.fromCsr(csr, { columns: 9, label: columns.y });
    const warnings = [];
    expect(await digest(data, {}, { memory, onWarning: (it) => warnings.push(it) })).toBe(
      await digest(data, {}),
    );
    expect(warnings).toEqual([
      expect.stringContaining("does not cover the entries of sparse data"),
    ]);
  });
});

test("a batch may reuse the arrays of the one before", async () => {
  const batch = { x: new Float32Array(2), y: new Float32Array(2) };
  using data = await Dataset.fromBatches(function* () {
    for (const value of [1, 2, 3]) yield { x: batch.x.fill(value), y: batch.y.fill(value) };
  }, { label: "y" });
  expect([...data.labels]).toEqual([1, 1, 2, 2, 3, 3]);
  expect(await digest(data, {})).toBe(
    await digest(Dataset.fromColumns({ x: data.labels, y: data.labels }, { label: "y" }), {}),
  );
});

test("a column that is absent or empty in some batches is missing there", async () => {
  const rows = [{ y: 1, city: null }, { y: 2, city: "Oslo" }, { y: 3 }, {
    y: 9,
    city: "Rome",
    x: 1,
  }];
  using data = await Dataset.fromBatches(rows.map((row) => [row]), { label: "y" });
  expect(await digest(data, {})).toBe(await digest(Dataset.fromRows(rows, { label: "y" }), {}));
});

test.each([
  [
    [[{ x: 1, y: 1 }], [{ x: "a", y: 1 }]],
    /^Batch 1, row 0, column "x": expected a number, found "a"/,
  ],
  [
    [[{ x: 1, y: 1 }], [{ x: 1, y: 1 }, { x: 1, y: NaN }]],
    /^Batch 1, row 1, column "y": the label is missing/,
  ],
  [[{ x: [1], y: [1, 2] }], /^Batch 0: Column "y" has 2 values/],
])(
  "a bad batch is named",
  (source, message) =>
    expectFailure(() => Dataset.fromBatches(source, { label: "y" }), DataError, message),
);

test("a dataset that is disposed of says so", async () => {
  const data = await Dataset.fromBatches([{ x: [1], y: [1] }], { label: "y" });
  data[Symbol.dispose]();
  await expectFailure(() => train(data), UsageError, "has been closed");
});

describe("the cache", () => {
  const endings = {
    success: () => {},
    error: () => Promise.reject(new Error("from a callback")),
    abort: (controller) => controller.abort(),
  };
  test.runIf(existsSync("/proc/self/fd")).each(Object.keys(endings))(
    "has no name, and is freed on %s",
    async (ending) => {
      const cacheDir = scratchFolder();
      const controller = new AbortController();
      const seen = [];
      const look = () => seen.push([readdirSync(cacheDir).length, openIn(cacheDir).length]);
      const callbacks = [look, () => endings[ending](controller)];
      const failed = await train(inMemory, {}, {
        rounds: 2,
        memory,
        cacheDir,
        callbacks,
        signal: controller.signal,
      })
        .then(() => false, () => true);
      look();
      expect([failed, seen[0], seen.at(-1)]).toEqual([ending !== "success", [0, 1], [0, 0]]);
    },
  );

  test("in a folder that does not exist is refused before training", () =>
    expectFailure(
      () => train(inMemory, {}, { memory: "1GB", cacheDir: join(scratchFolder(), "absent") }),
      DataError,
      /the cache in .*absent: its folder does not exist/,
    ));

  test("on a full disk is a clear error", async ({ skip }) => {
    const folder = scratchFolder();
    const through = [
      "unshare",
      "-rm",
      "sh",
      "-c",
      'mount -t tmpfs -o size=16k none "$0" && exec "$@"',
      folder,
    ];
    if (spawnSync(through[0], [...through.slice(1), "true"]).status !== 0) {
      skip("this process may not mount a small disk");
    }
    const { stdout } = await runScript(OWN_RUNTIME, "tests/core/boost/scripts/fill_disk.ts", {
      args: [folder],
      through,
    });
    const full = expect.stringMatching(
      /^DataError: Cannot write the cache in .*: the disk is full/,
    );
    expect(JSON.parse(stdout)).toEqual({ reading: full, training: full, left: [] });
  });
});

test("exact is refused under a budget", () =>
  expectFailure(
    () => fit({ x: [1], y: [1] }, { tree_method: "exact" }, { memory }),
    UsageError,
    '"exact" keeps all values in memory',
  ));

test.each([["2GiB", 2 ** 31], ["2G", 2 ** 31], ["1.5 MB", 1.5e6], ["512mb", 512e6], [
  70_000,
  70_000,
]])(
  "the size %s is %i bytes",
  (text, bytes) => expect(parseSize(text)).toBe(bytes),
);

test.each(["512", "lots", "-1GB", "", NaN])(
  "the size %s is refused",
  (text) => expectFailure(() => parseSize(text), UsageError, "memory: expected a size"),
);

describe("a warning names a column", () => {
  const warningsOf = async (features) => {
    const warnings = [];
    await fit({ ...features, y: range(100) }, {}, { onWarning: (it) => warnings.push(it) });
    return warnings;
  };

  test.each([
    [
      "day",
      times(100, (i) => 20180131 + i % 2),
      "float32 cannot tell apart, such as 20180131 and 20180132",
    ],
    ["seen", times(100, (i) => 1_700_000_000_000 + 60_000 * i), "float32 cannot tell apart"],
    ["customer_id", range(100), "looks like an identifier"],
    ["email", times(100, (i) => `user${i}@example.org`), "looks like an identifier"],
  ])("%s", async (name, values, message) => {
    const [warning, ...others] = await warningsOf({ [name]: values });
    expect([warning.startsWith(`Column "${name}"`), others]).toEqual([true, []]);
    expect(warning).toContain(message);
  });

  test("but not measurements, repeated ids or dates a minute apart", async () => {
    expect(
      await warningsOf({
        paid: range(100),
        ratio: times(100, (i) => Math.sqrt(i)),
        store_id: times(100, (i) => i % 7),
        time: times(100, (i) => new Date(1_700_000_000_000 + 60_000 * i)),
      }),
    ).toEqual([]);
  });
});
