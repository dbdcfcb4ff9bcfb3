/** The columns of a table that cannot be read, and how to read the rest in spite of them. */
import { DataError } from "../base/errors.ts";
import type { TableFile } from "../io/table/table_file.ts";
import type { Expectation, ReadOptions } from "../table/table.ts";
import { TableBuilder } from "../table/table_builder.ts";
import type { TextOptions } from "../table/text_options.ts";

/** Each is read as text, or is left out if that fails too. */
export class TroubledColumns {
  readonly problems = new Map<string, DataError>();
  readonly leftOut = new Set<string>();
  /** True once other columns have needed the decimal mark or the date order that these show. */
  #witnesses = false;

  expectation(name: string, usual: Expectation): Expectation {
    const problem = this.problems.get(name);
    if (!problem) return usual;
    return this.#witnesses && problem.code === "bad_cell"
      ? { ...usual, idle: true }
      : { kind: "category" };
  }

  /** Whether the table is worth reading again, with what `error` has shown. */
  take(error: unknown): boolean {
    if (!(error instanceof DataError)) return false;
    const problems = (error.problems ?? [error]) as readonly DataError[];
    const isNews = ({ code, column }: DataError): boolean =>
      column !== undefined && code !== "duplicate_column" && !this.leftOut.has(column);
    if (!problems.every(isNews)) return false;
    const isOurDoing = this.problems.size > 0 && problems.some(({ code }) => code === "ambiguous");
    if (isOurDoing && !this.#witnesses) return this.#witnesses = true;
    for (const problem of problems) {
      const name = problem.column!;
      if (this.problems.has(name) || !["bad_cell", "ambiguous"].includes(problem.code)) {
        this.leftOut.add(name);
      }
      if (!this.problems.has(name)) this.problems.set(name, problem);
    }
    return true;
  }

  /** A pipe cannot be opened for another attempt, so its attempts are made while it is open. */
  async findIn(file: TableFile, given: ReadOptions, text: TextOptions): Promise<void> {
    for (;;) {
      try {
        return await readThrough(file, { ...given, onWarning: () => {} }, text);
      } catch (error) {
        if (!this.take(error)) throw error;
      }
    }
  }
}

async function readThrough(
  { source, reader }: TableFile,
  options: ReadOptions,
  text: TextOptions,
): Promise<void> {
  const builder = new TableBuilder(options, text);
  async function pass(): Promise<void> {
    for await (const batch of reader(source, options, text)) {
      for (const kind of builder.build(batch)) {
        for await (const other of reader(source, options, text)) {
          if (builder.search(kind, other)) break;
        }
      }
    }
  }
  await pass();
  if (builder.settle()) {
    builder.restart();
    await pass();
  }
  builder.finish();
}
