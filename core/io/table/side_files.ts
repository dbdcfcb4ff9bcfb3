/** The files that LightGBM keeps beside a data file, with one number a line. */
import { stat } from "node:fs/promises";
import { DataError, show } from "../../errors.ts";
import { parseNumber } from "./cell_text.ts";
import { GrowingArray } from "./growing_array.ts";
import { withSource } from "./source.ts";
import { forEachLine } from "./text_lines.ts";

/** The weight of each row of `path`, if `path.weight` exists. */
export async function sideWeights(path: string, rows: number): Promise<Float64Array | undefined> {
  const fits = (weight: number) => weight >= 0 && Math.fround(weight) < Infinity;
  const weights = await readNumbers(`${path}.weight`, "a finite weight of at least 0", fits);
  if (!weights || weights.length === rows) return weights;
  throw new DataError(
    `${path}.weight has ${weights.length} weights, but ${path} has ${rows} rows. ` +
      "Give one for each row.",
  );
}

/** The number of each row's group, from 0, if `path.query` exists and gives their sizes. */
export async function sideQids(path: string, rows: number): Promise<Float64Array | undefined> {
  const fits = (size: number) => Number.isInteger(size) && size >= 0;
  const sizes = await readNumbers(`${path}.query`, "the number of rows in a group", fits);
  if (!sizes) return undefined;
  const qids = new Float64Array(rows);
  let total = 0;
  sizes.forEach((size, group) => qids.fill(group, total, total += size));
  if (total === rows) return qids;
  throw new DataError(
    `The groups of ${path}.query add up to ${total} rows, but ${path} has ${rows}. ` +
      "Put each row in one group.",
  );
}

async function readNumbers(
  path: string,
  expected: string,
  fits: (value: number) => boolean,
): Promise<Float64Array | undefined> {
  if (!await exists(path)) return undefined;
  const values = new GrowingArray(Float64Array);
  await withSource(path, (source) =>
    forEachLine(source, (text, start, end, line) => {
      const spelled = text.slice(start, end).trim();
      if (spelled === "" || spelled.startsWith("#")) return;
      const value = parseNumber(spelled);
      if (!fits(value)) {
        throw new DataError(`${path}, line ${line}: expected ${expected}, found ${show(spelled)}.`);
      }
      values.push(value);
    }));
  return values.view();
}

async function exists(path: string): Promise<boolean> {
  try {
    await stat(path);
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENAMETOOLONG") return false;
    throw error;
  }
}
