/** The files that LightGBM and XGBoost keep beside a data file, with one number a line. */
import { host } from "../../../../ffi/host/host.ts";
import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { parseNumber } from "../../../table/number_text.ts";
import { openSource } from "../source/open_source.ts";
import type { Source } from "../source/source.ts";
import { wholeLines } from "../source/whole_lines.ts";
import { Fields } from "./fields.ts";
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

/** Deals the weights of `FILE.weight` and the groups of `FILE.query` or `FILE.group` to batches of rows. */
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

  static async beside(source: Source, encoding?: string): Promise<SideFiles> {
    const isWeight = (weight: number) => weight >= 0 && Math.fround(weight) < Infinity;
    const sizes = await readSizes(source);
    const given = await readNumbers(
      await find(source, "weight"),
      "a finite weight of at least 0",
      isWeight,
    );
    const values = given && await weightsOfRows(given.values, sizes, source, encoding);
    return new SideFiles(source, sizes, values && { path: given.path, values });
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
        { code: "bad_shape", file: repeated.path },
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
        { code: "bad_shape", file: sizes.path },
      );
    }
    if (weights && weights.values.length !== this.#rows) {
      throw new DataError(
        `${weights.path} has ${weights.values.length} weights, but ${path} has ${this.#rows} rows. ` +
          "Give one for each row, or one for each query.",
        { code: "bad_shape", file: weights.path },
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
  const paths = await Promise.all(["query", "group", "weight"].map((it) => find(source, it)));
  return paths.some((path) => path !== undefined);
}

/** LightGBM's name for the file is FILE.query, and XGBoost's is FILE.group. */
async function readSizes(source: Source): Promise<SideFile | undefined> {
  const isSize = (size: number) => Number.isInteger(size) && size >= 0;
  const read = async (ending: string) =>
    await readNumbers(await find(source, ending), "the number of rows in a group", isSize);
  const [query, group] = [await read("query"), await read("group")];
  if (query && group && query.values.join() !== group.values.join()) {
    throw new DataError(`${query.path} and ${group.path} give different groups. Keep one.`, {
      code: "ambiguous",
      file: group.path,
    });
  }
  return query ?? group;
}

/** Weights that are as many as the queries, and not as many as the rows, go to the rows of each. */
async function weightsOfRows(
  weights: Float64Array,
  sizes: SideFile | undefined,
  source: Source,
  encoding: string | undefined,
): Promise<Float64Array> {
  const { queries, runs } = sizes
    ? {
      queries: sizes.values.length,
      runs: Array.from(sizes.values, (rows, query) => ({ query, rows })),
    }
    : await inlineQueries(source, encoding);
  const total = runs.reduce((sum, { rows }) => sum + rows, 0);
  // A row takes two bytes at least, so larger groups are wrong, which the end of the file shows.
  if (queries !== weights.length || total === weights.length || total > source.size) return weights;
  const ofRows = new Float64Array(total);
  let end = 0;
  for (const { query, rows } of runs) ofRows.fill(weights[query], end, end += rows);
  return ofRows;
}

/** The runs of rows that have one qid. Queries are numbered as they first appear. */
async function inlineQueries(source: Source, encoding: string | undefined) {
  const numbers = new Map<number | undefined, number>();
  const runs: { query: number; rows: number }[] = [];
  const fields = new Fields();
  let hasQids = true;
  function visit(text: string, start: number, end: number): void {
    fields.open(text, start, end);
    if (!fields.next() || !(hasQids &&= fields.next() && fields.startsWith("qid:"))) return;
    const qid = fields.value(), query = numbers.get(qid) ?? numbers.size;
    numbers.set(qid, query);
    if (runs.at(-1)?.query === query) runs.at(-1)!.rows++;
    else runs.push({ query, rows: 1 });
  }
  for await (const _ of wholeLines(source, visit, encoding)) if (!hasQids) break;
  return { queries: hasQids ? numbers.size : -1, runs };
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
      throw new DataError(`expected ${expected}, found ${show(spelled)}.`, {
        code: "bad_cell",
        at: Place.line(path, line),
      });
    }
    values.push(value);
  }));
  return { path, values: values.view() };
}
