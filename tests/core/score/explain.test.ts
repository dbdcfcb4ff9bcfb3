import { expect, test } from "vitest";
import { Booster, DataError, Dataset } from "../../../mod.ts";
import { expectClose, sameBits, sum } from "../../support/arrays.ts";
import { documentOf, fit, loadDocument } from "../../support/models.ts";
import { floats, Random, range, times } from "../../support/random.ts";
import { rowsOf, sampleColumns } from "../../support/samples.ts";

const sumsOf = (values: Float32Array, width: number): number[] =>
  times(values.length / width, (i) => sum([...values.subarray(i * width, (i + 1) * width)]));

/** Split i reads feature i mod `columns`, and sends values below 1 to a leaf. */
function chainOf(depth: number, columns: number, random: Random): Promise<Booster> {
  const lines = range(depth).flatMap((i) => {
    const [leaf, next] = [2 * i + 1, 2 * i + 2];
    const threshold = 1 + Math.floor(i / columns);
    return [
      `${2 * i}:[f${
        i % columns
      }<${threshold}] yes=${leaf},no=${next},missing=${leaf},gain=1,cover=${depth - i + 1}`,
      `${leaf}:leaf=${random.real(-1, 1)},cover=1`,
    ];
  });
  const dump = ["booster[0]:", ...lines, `${2 * depth}:leaf=1,cover=1`].join("\n");
  const features = times(columns, (i) => `f${i}`);
  return Booster.load(new TextEncoder().encode(dump), { features, baseMargin: 0.5 });
}

/** Rows that leave the chain at once, on the way and never, and rows that fail many of its splits. */
function rowsDown(depth: number, columns: number, random: Random): Dataset {
  const values = [0, 0.5 / columns, 2 / columns, 0.1, 0.5, 1].flatMap((share) =>
    times(columns, () => random.chance(share) ? random.integer(0, depth / columns - 1) : depth)
  );
  return Dataset.fromMatrix(new Float32Array(values), { columns });
}

test.each([[100, 100], [100, 3], [3000, 10], [3000, 3000]])(
  "the contributions of a chain of %i splits on %i features add up to the margin",
  async (depth, columns) => {
    const random = new Random(depth);
    const booster = await chainOf(depth, columns, random);
    const data = rowsDown(depth, columns, random);
    const margins = booster.predict(data, { output: "margin" });
    expect(margins[0]).toBe(1.5);
    expect(booster.compile().margin(floats(columns, () => depth))).toBe(1.5);
    const contribs = booster.predict(data, { output: "contribs" });
    expectClose(sumsOf(contribs, columns + 1), margins, { absolute: 1e-5 });
    if (depth > 100) return;
    const interactions = booster.predict(data, { output: "interactions" });
    expectClose(sumsOf(interactions, columns + 1), contribs, { absolute: 1e-5 });
  },
);

test("3 classes, 2 parallel trees and a best_iteration of 4 score and explain 30 trees", async () => {
  const params = {
    objective: "multi:softprob",
    num_class: 3,
    num_parallel_tree: 2,
    subsample: 0.8,
  };
  const columns = sampleColumns(200, params);
  const document = documentOf(await fit(columns, params, { rounds: 10 }));
  document.learner.attributes.best_iteration = "4";
  const stopped = await loadDocument(document);
  const short = await fit(columns, params, { rounds: 5 });
  const rows = rowsOf(columns);

  expect(stopped.compile().trees).toBe(30);
  for (const output of ["value", "leaf", "contribs", "interactions"]) {
    expectClose(stopped.predict(rows, { output }), short.predict(rows, { output }), {}, output);
  }
  const sums = sumsOf(stopped.predict(rows, { output: "contribs" }), stopped.features.length + 1);
  expectClose(sums, stopped.predict(rows, { output: "margin" }), { absolute: 1e-5 });
});

test("a row's explanation does not depend on the rows around it, or on the threads", async () => {
  const columns = sampleColumns(100);
  const booster = await fit(columns, {}, { rounds: 10 });
  const rows = rowsOf(columns);
  for (const output of ["contribs", "interactions"]) {
    const singly = rows.flatMap((row) => [...booster.predict([row], { output, threads: 1 })]);
    expect(sameBits(booster.predict(rows, { output, threads: 3 }), new Float32Array(singly)))
      .toBe(true);
  }
});

test("a row's own base margin goes to its bias", async () => {
  const booster = await fit({ f0: [1, 2], y: [0, 8] }, { base_score: 0, eta: 1, lambda: 0 });
  const data = Dataset.fromMatrix(new Float32Array([1, 2]), { columns: 1, baseMargin: [10, 20] });
  expectClose(booster.predict(data, { output: "contribs" }), [-4, 14, 4, 24], { absolute: 1e-6 });
});

test("a model that has lost its covers says why it cannot be explained", async () => {
  const booster = await fit({ x: [1, 2], y: [0, 8] });
  const bare = [
    booster.compile().toBytes(),
    new TextEncoder().encode(booster.dump({ baseScore: true })),
  ];
  for (const bytes of bare) {
    const loaded = await Booster.load(bytes);
    const explain = () => loaded.predict([{ x: 1 }], { output: "contribs" });
    expect(explain).toThrow(DataError);
    expect(explain).toThrow(/cover.*explain the original model/);
  }
});
