import { UsageError } from "../errors.ts";
import { pathOf } from "../io/path.ts";
import { checkChoice } from "../options.ts";
import { ABSENT, type Absent, type Contents } from "./contents.ts";
import { Roles, type TableOptions } from "./roles.ts";
import { sparseTableContents } from "./sparse_table.ts";
import type { ReadOptions } from "./table.ts";

/** Options of {@link Dataset.fromFile}. A LIBSVM file needs no `label`. */
export interface FileOptions extends TableOptions {
  /** What a LIBSVM file leaves out. By default missing; at prediction, what training took. */
  readonly absent?: Absent;
}

/** Reads a file. `known` is what a model or a training set says about its features. */
export async function readContents(
  path: string | URL,
  options: FileOptions,
  known?: ReadOptions,
): Promise<Contents> {
  if (options.absent !== undefined) checkChoice("absent", options.absent, ABSENT);
  const roles = new Roles(options, known);
  // Scoring rows from memory loads no reader.
  const { readTable } = await import("../io/table/read_table.ts");
  const table = await readTable(pathOf(path), roles.readOptions);
  if (table.sparse) return sparseTableContents(table, table.sparse, options);
  if (options.absent === undefined) return roles.contents(table);
  throw new UsageError(
    `The absent option is for LIBSVM files, but ${table.source} is a dense table. Leave it out.`,
  );
}
