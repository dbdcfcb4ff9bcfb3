/** Trains on one deep or wide problem, and prints the fit, the time and the peak memory. */
import process from "node:process";
import { Booster, Dataset, train } from "../../../../mod.ts";
import { Random, range, times } from "../../../support/random.ts";
import { grownTrees, leavesOf } from "../../../support/trees.ts";

const random = new Random(1);

function wide(absent: string) {
  // Rows have 20 entries, and the last column alone decides the label.
  const [rows, columns] = [20_000, 1e6];
  const label = times(rows, (row) => row % 2);
  const indices = new Uint32Array(20 * rows).map((_, i) =>
    i % 40 === 39 ? columns - 1 : 50_000 * (i % 20) + random.integer(0, 49_998)
  );
  const values = new Float32Array(indices.length).map(() => random.real(1, 2));
  const indptr = times(rows + 1, (row) => 20 * row);
  const noisy = label.map((it) => it + random.real(-0.1, 0.1));
  return {
    data: Dataset.fromCsr({ indptr, indices, values }, { columns, label: noisy, absent }),
    params: { lambda: 0 },
  };
}

const PROBLEMS = {
  deep() {
    const values = new Float32Array(20_000 * 80).map(() => random.next());
    // A sum of many features makes bushy trees, whose levels have thousands of nodes.
    const label = times(
      20_000,
      (row) => values.subarray(80 * row, 80 * row + 20).reduce((a, b) => a + b),
    );
    return {
      data: Dataset.fromMatrix(values, { columns: 80, label }),
      params: { max_depth: 20, lambda: 0 },
    };
  },
  wide: () => wide("missing"),
  zeros: () => wide("zero"),
  category() {
    const codes = range(200_000).map((row) => row % 100_000);
    const columns = {
      id: codes.map((code) => `id ${code}`),
      y: codes.map((code) => +(code % 1000 === 0)),
    };
    return { data: Dataset.fromColumns(columns, { label: "y" }), params: { lambda: 0 } };
  },
  classes() {
    const rows = 200;
    const csr = { indptr: range(rows + 1), indices: range(rows), values: times(rows, () => 1) };
    const params = { objective: "multi:softprob", multi_strategy: "multi_output_tree" };
    return { data: Dataset.fromCsr(csr, { columns: 400_000, label: range(rows) }), params };
  },
};

const [problem, tree_method] = process.argv.slice(2);
const { data, params } = PROBLEMS[problem]();
const start = performance.now();
try {
  const { booster } = await train(data, { ...params, tree_method, eta: 1 }, {
    rounds: 1,
    threads: 2,
  });
  const seconds = (performance.now() - start) / 1000;
  const { rmse } = await (await Booster.load(booster.toBytes())).evaluate(data);
  const depth = leavesOf(grownTrees(booster)[0]).reduce(
    (most, { path }) => Math.max(most, path.length),
    0,
  );
  console.log(
    JSON.stringify({ rmse, depth, seconds, peakMib: process.resourceUsage().maxRSS / 1024 }),
  );
} catch (error) {
  console.log(JSON.stringify({ error: String(error) }));
}
