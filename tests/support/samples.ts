/** Synthetic training data, the same in every runtime. */
import { Dataset } from "../../mod.ts";
import { floats, Random, times } from "./random.ts";

export const TASKS = [
  { objective: "reg:squarederror" },
  { objective: "binary:logistic" },
  { objective: "multi:softprob", num_class: 3 },
];

/** Features of many shapes, a label `y` that suits the objective, and a weight `w`. */
export function sampleColumns(
  rows: number,
  { objective = "reg:squarederror", seed = 1, numeric = false } = {},
) {
  const random = new Random(seed);
  const smooth = floats(rows, () => random.real(-2, 2));
  const gappy = floats(rows, () => random.chance(0.2) ? NaN : random.real(0, 100));
  const spiky = floats(rows, () => random.chance(0.6) ? 0 : random.real(-1, 3));
  const count = floats(rows, () => random.integer(0, 9));
  const rising = floats(rows, (row) => row / rows);
  const codes = times(rows, () => random.integer(0, 39));
  const y = floats(rows, (row) => {
    const signal = smooth[row] * spiky[row] + (gappy[row] < 40 ? 1 : -0.5) + count[row] / 9 -
      rising[row] + (codes[row] % 3 - 1) + random.real(-1, 1);
    if (objective.startsWith("multi")) return +(signal > -0.5) + +(signal > 0.7);
    return objective.startsWith("binary") ? +(signal > 0) : signal;
  });
  const w = floats(rows, () => random.real(0.1, 3));
  const encoded = numeric ? {} : {
    city: codes.map((code) => code === 7 ? null : `city ${code}`),
    size: codes.map((code) => ["small", "medium", "large"][code % 3]),
    day: times(rows, (row) => new Date(Date.UTC(2024, 0, 1 + row % 300))),
  };
  return { smooth, gappy, spiky, count, rising, ...encoded, y, w };
}

export function sampleData(rows: number, options = {}): Dataset {
  return Dataset.fromColumns(sampleColumns(rows, options), { label: "y", weight: "w" });
}

export function rowsOf(columns: Record<string, ArrayLike<unknown>>): object[] {
  const entries = Object.entries(columns);
  return times(
    entries[0][1].length,
    (row) => Object.fromEntries(entries.map(([name, values]) => [name, values[row]])),
  );
}
