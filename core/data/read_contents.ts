import { UsageError } from "../errors.ts";
import { CacheFile } from "../io/cache_file.ts";
import { pathOf } from "../io/path.ts";
import { TEXT_OPTIONS, type TextOptions } from "../io/table/text_options.ts";
import { checkChoice } from "../options.ts";
import { ABSENT, type Absent, type Contents } from "./contents.ts";
import { joinBatches } from "./join_batches.ts";
import { Roles, TABLE_OPTIONS, type TableOptions } from "./roles.ts";
import { sparseTableContents } from "./sparse_table.ts";
import type { ReadOptions, StoredTable, Table } from "./table.ts";

/** One file, or several as one table. A path may be a glob, or "-" for standard input. */
export type Paths = string | URL | readonly (string | URL)[];

/** Options of {@link Dataset.fromBatches}. */
export interface BatchOptions extends TableOptions {
  /** The folder for values that are kept on disk. By default, the system's temporary one. */
  readonly cacheDir?: string | URL;
}

/** Options of {@link Dataset.fromFile}. A LIBSVM file needs no `label`. */
export interface FileOptions extends BatchOptions, TextOptions {
  /** What a LIBSVM file leaves out. By default missing; at prediction, what training took. */
  readonly absent?: Absent;
  /** Keeps the features of a dense table on disk, so that only their bins take memory. */
  readonly stream?: boolean;
}

export const FILE_OPTIONS = [
  ...TABLE_OPTIONS,
  ...TEXT_OPTIONS,
  "absent",
  "stream",
  "cacheDir",
] as const;

/** `known` is what a model or a training set says about the features. */
export async function readContents(
  paths: Paths,
  options: FileOptions,
  known?: ReadOptions,
): Promise<Contents> {
  const stream = checkChoice("stream", options.stream ?? false, [false, true]);
  const roles = new Roles(options, known);
  const batches = await fileBatches(paths, roles, options);
  if (!stream) return contentsOfTable(await joinBatches(batches), roles, options);
  return streamContents(batches, roles, options);
}

/** The contents of each batch of rows in turn. `known` must give the kind of every column. */
export async function* readInBatches(
  paths: Paths,
  options: FileOptions,
  known: ReadOptions,
): AsyncGenerator<Contents> {
  const roles = new Roles(options, known);
  for await (const batch of await fileBatches(paths, roles, options)) {
    // An empty list of JSON rows has no keys, which is no reason to report the features as absent.
    if (batch.rows > 0 || !batch.openEnded) yield contentsOfTable(batch, roles, options);
  }
}

/** Joins batches in a cache file. */
export async function streamContents(
  batches: AsyncIterable<Table>,
  roles: Roles,
  options: FileOptions,
): Promise<Contents> {
  const file = new CacheFile(folderOf(options.cacheDir));
  try {
    const contents = contentsOfTable(await joinBatches(batches, file), roles, options, file);
    if (contents.store.kind === "sparse") file.close();
    return contents;
  } catch (error) {
    file.close();
    throw error;
  }
}

async function fileBatches(
  paths: Paths,
  roles: Roles,
  options: FileOptions,
): Promise<AsyncIterable<Table>> {
  if (options.absent !== undefined) checkChoice("absent", options.absent, ABSENT);
  const list = [paths].flat().map(pathOf);
  if (list.length === 0) throw new UsageError("Expected the path of a file, found an empty list.");
  // Scoring rows from memory loads no reader.
  const { readBatches } = await import("../io/table/read_table.ts");
  return readBatches(list, roles.readOptions, { ...options, cacheDir: folderOf(options.cacheDir) });
}

function contentsOfTable(
  table: StoredTable,
  roles: Roles,
  options: FileOptions,
  file?: CacheFile,
): Contents {
  if (table.sparse) return sparseTableContents(table, table.sparse, options, options.absent);
  if (options.absent === undefined) return roles.contents(table, file);
  throw new UsageError(
    `The absent option is for LIBSVM files, but ${table.source} is a dense table. Leave it out.`,
  );
}

export function folderOf(path: string | URL | undefined): string | undefined {
  return path === undefined ? undefined : pathOf(path);
}
