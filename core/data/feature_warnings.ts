/** Features that train without an error, but hardly as their owner means. */
import { warn, type WarningHandler } from "../base/errors.ts";
import { show } from "../base/text.ts";
import { spell, type Wording } from "../base/wording.ts";
import { isIdentifierName } from "../table/names.ts";
import type { Cells, StoredColumn } from "../table/table.ts";
import type { DatasetData } from "./dataset_data.ts";
import { encoderOf } from "./encoders.ts";
import { checkHeld } from "./features.ts";
import type { Schema } from "./schema.ts";

/** Runs of neighbouring rows, since values that nearly agree tend to lie together. */
const RUNS = 8;
const RUN_ROWS = 512;
/** Among fewer rows, a distinct value in each says little. */
const FEWEST_ROWS = 30;
/** Measurements lose a few distinct values to float32 by chance, and are none the worse. */
const HARMLESS_LOSS = 0.05;

export function warnOfFeatures(
  { store, rows }: DatasetData,
  schema: Schema,
  onWarning: WarningHandler,
): void {
  if (store.kind !== "columns") return;
  const { features } = schema;
  const byName = new Map(features.map((feature) => [feature.name, feature]));
  store.columns.forEach((column, position) => {
    checkHeld(column.values, rows, `Column ${show(column.name)}`);
    const feature = byName.get(column.name) ?? features[position];
    if (feature?.kind !== column.kind) return;
    const named = identifier(column);
    const problem = named ?? merged(column, encoderOf(feature, schema));
    if (!problem) return;
    const code = named ? "identifier" : "lost_precision";
    warn(onWarning, (option) => `Column ${show(column.name)} ${spell(problem, option)}`, {
      code,
      column: column.name,
    });
  });
}

function sampleOf(cells: Cells): Float64Array {
  const runs = Math.min(RUNS, Math.ceil(cells.length / RUN_ROWS));
  const sample = new Float64Array(runs * RUN_ROWS).fill(NaN);
  for (let run = 0; run < runs; run++) {
    const [start, next] = [run, run + 1].map((it) => Math.floor(it * cells.length / runs));
    sample.set(cells.subarray(start, Math.min(next, start + RUN_ROWS)), run * RUN_ROWS);
  }
  return sample.filter((value) => value === value).sort();
}

function distinctOf(sorted: Float64Array): Float64Array {
  return sorted.filter((value, i) => value !== sorted[i - 1]);
}

function identifier(column: StoredColumn): Wording | undefined {
  const named = isIdentifierName(column.name);
  if (column.kind === "date" || (column.kind === "number" && !named)) return undefined;
  const sample = sampleOf(column.values);
  const unique = sample.length >= FEWEST_ROWS && sample.every(Number.isInteger) &&
    distinctOf(sample).length >= 0.98 * sample.length;
  if (!unique) return undefined;
  return (option) =>
    "looks like an identifier: nearly every row has a value of its own. A model can only " +
    `memorise it. Leave it out with ${option("ignore", [column.name])}.`;
}

function merged(
  { values: cells, kind, name }: StoredColumn,
  encode: (value: number) => number = Number,
): Wording | undefined {
  if (kind === "category" || cells.subarray(0, 0) instanceof Float32Array) return undefined;
  const values = distinctOf(sampleOf(cells)).filter((value) => !Number.isNaN(encode(value)));
  const lost = [...values.keys()].filter((i) =>
    Math.fround(encode(values[i])) === Math.fround(encode(values[i - 1]))
  );
  const exact = kind === "number" && values.every(Number.isInteger);
  if (lost.length <= (exact ? 0 : HARMLESS_LOSS * values.length)) return undefined;
  const [a, b] = [values[lost[0] - 1], values[lost[0]]].map((it) =>
    kind === "date" ? new Date(it).toISOString() : it
  );
  return (option) => {
    const fix = kind === "date"
      ? "If that matters, add the time of day as a feature"
      : `Subtract an offset, give times as dates, or pass ${option("categorical", [name])}`;
    return `has values that float32 cannot tell apart, such as ${a} and ${b}. ${fix}.`;
  };
}
