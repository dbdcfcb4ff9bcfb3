/** The files that LightGBM keeps beside a data file, with one number a line. */
import { host } from "../../../../ffi/host/host.ts";
import { DataError } from "../../../base/errors.ts";
import { show } from "../../../base/text.ts";
import { parseNumber } from "../../../table/number_text.ts";
import { openSource } from "../source/open_source.ts";
import type { Source } from "../source/source.ts";
import { wholeLines } from "../source/whole_lines.ts";
import { GrowingArray } from "./growing_array.ts";

/** Each file of a table numbers its groups in a range of its own, so that none are merged. */
const GROUPS_A_FILE = 2 ** 32;

interface SideFile {
  readonly path: string;
  readonly values: Float64Array;
}

interface RowColumns {
  readonly qid: Float64Array | undefined;
  readonly weight: Float64Array | undefined;
}

/** Deals the weights of `FILE.weight` and the groups of `FILE.query` to batches of rows. */
export class SideFiles {
  readonly #groupedRows: number;
  #rows = 0;
  #group = -1;
  #leftInGroup = 0;

  private constructor(
    private readonly source: Source,
    private readonly sizes: SideFile | undefined,
    private readonly weights: SideFile | undefined,
  ) {
    this.#groupedRows = sizes?.values.reduce((sum, size) => sum + size, 0) ?? Infinity;
  }

  static async beside(source: Source): Promise<SideFiles> {
    const isSize = (size: number) => Number.isInteger(size) && size >= 0;
    const isWeight = (weight: number) => weight >= 0 && Math.fround(weight) < Infinity;
    return new SideFiles(
      source,
      await readNumbers(await find(source, "query"), "the number of rows in a group", isSize),
      await readNumbers(await find(source, "weight"), "a finite weight of at least 0", isWeight),
    );
  }

  /** True once more rows have been asked for than a side file has. */
  get exhausted(): boolean {
    return this.#rows > Math.min(this.#groupedRows, this.weights?.values.length ?? Infinity);
  }

  /** The columns of the next rows: from the side files, or else `inline`, which the rows have. */
  next(rows: number, inline: RowColumns): RowColumns {
    const { sizes, weights } = this;
    const repeated = (inline.qid && sizes) ?? (inline.weight && weights);
    if (repeated) {
      throw new DataError(
        `${repeated.path} gives what the rows of ${this.source.path} already have. Keep one.`,
      );
    }
    this.#rows += rows;
    return {
      qid: sizes ? this.#nextQids(sizes.values, rows) : inline.qid,
      weight: weights ? weights.values.slice(this.#rows - rows, this.#rows) : inline.weight,
    };
  }

  checkAtEnd(): void {
    const { sizes, weights, source: { path } } = this;
    if (sizes && this.#groupedRows !== this.#rows) {
      throw new DataError(
        `The groups of ${sizes.path} add up to ${this.#groupedRows} rows, but ${path} has ` +
          `${this.#rows}. Put each row in one group.`,
      );
    }
    if (weights && weights.values.length !== this.#rows) {
      throw new DataError(
        `${weights.path} has ${weights.values.length} weights, but ${path} has ${this.#rows} rows. ` +
          "Give one for each row.",
      );
    }
  }

  #nextQids(sizes: Float64Array, rows: number): Float64Array {
    const first = (this.source.part ?? 0) * GROUPS_A_FILE;
    return new Float64Array(rows).map(() => {
      while (this.#leftInGroup === 0) this.#leftInGroup = sizes[++this.#group] ?? Infinity;
      this.#leftInGroup--;
      return first + this.#group;
    });
  }
}

export async function hasSideFiles(source: Source): Promise<boolean> {
  return (await find(source, "query") ?? await find(source, "weight")) !== undefined;
}

/** Gzipping a file renames it, but not its side files. */
async function find({ path }: Source, ending: string): Promise<string | undefined> {
  for (const name of new Set([path, path.replace(/\.gz$/i, "")])) {
    if (await host.files.stat(`${name}.${ending}`)) return `${name}.${ending}`;
  }
}

async function readNumbers(
  path: string | undefined,
  expected: string,
  fits: (value: number) => boolean,
): Promise<SideFile | undefined> {
  if (path === undefined) return undefined;
  const values = new GrowingArray(Float64Array);
  await using source = await openSource(path);
  await Array.fromAsync(wholeLines(source, (text, start, end, line) => {
    const spelled = text.slice(start, end).trim();
    if (spelled === "" || spelled.startsWith("#")) return;
    const value = parseNumber(spelled);
    if (!fits(value)) {
      throw new DataError(`${path}, line ${line}: expected ${expected}, found ${show(spelled)}.`);
    }
    values.push(value);
  }));
  return { path, values: values.view() };
}
