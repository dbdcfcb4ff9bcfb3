import { CacheFile } from "../base/cache_file.ts";
import { checkCommunicator, type Communicator, WORLD_OF_ONE } from "../base/communicator.ts";
import { UsageError } from "../base/errors.ts";
import { checkChoice, checkInteger, checkOptions } from "../base/options.ts";
import { folderOf, pathOf } from "../base/path.ts";
import { agree } from "../boost/workers/agree_on_data.ts";
import type { DatasetData } from "../data/dataset_data.ts";
import { Roles } from "../data/roles.ts";
import { ABSENT, type Absent } from "../data/schema.ts";
import { sparseTableData } from "../data/sparse_table.ts";
import { joinBatches } from "../table/join_batches.ts";
import type { RawTable } from "../table/raw_table.ts";
import type { ReadOptions, StoredTable, Table } from "../table/table.ts";
import { buildTable } from "../table/table_builder.ts";
import { TEXT_OPTIONS, type TextOptions } from "../table/text_options.ts";
import { READING_OPTIONS, type ReadingOptions, rolesFor } from "./lesson.ts";

/** One file, or several as one table. A path may be a glob, or "-" for standard input. */
export type Paths = string | URL | readonly (string | URL)[];

/** Options of {@link Dataset.fromBatches}. */
export interface BatchOptions extends ReadingOptions {
  /** The folder for values that are kept on disk. By default, the system's temporary one. */
  readonly cacheDir?: string | URL;
}

/** Options of {@link Dataset.fromFile}. A LIBSVM file needs no `label`. */
export interface FileOptions extends BatchOptions, TextOptions {
  /** What a LIBSVM file leaves out. By default missing; at prediction, what training took. */
  readonly absent?: Absent;
  /** Keeps the features of a dense table on disk, so that only their bins take memory. */
  readonly stream?: boolean;
  /** Threads that read delimited text. By default, the CPUs available; or one, with `communicator`. */
  readonly threads?: number;
  /** Reads only this worker's share of the files, which all workers of the job must read together. */
  readonly communicator?: Communicator;
}

export const FILE_OPTIONS = [
  ...new Set([...READING_OPTIONS, ...TEXT_OPTIONS]),
  "absent",
  "stream",
  "threads",
  "communicator",
  "cacheDir",
] as const;

export async function readData(
  paths: Paths,
  options: FileOptions,
): Promise<DatasetData> {
  const stream = checkChoice("stream", options.stream ?? false, [false, true]);
  const roles = rolesFor(options);
  const batches = await fileBatches(paths, roles, options, !stream);
  const data = stream
    ? await streamData(batches, roles, options)
    : dataOfTable(await joinBatches(batches), roles, options);
  return await agree(worldOf(options), data);
}

/** Each batch of rows in turn. `like` must give the kind of every column. */
export async function* readInBatches(
  paths: Paths,
  options: FileOptions,
): AsyncGenerator<DatasetData> {
  const roles = rolesFor(options);
  for await (const batch of await fileBatches(paths, roles, options)) {
    // An empty list of JSON rows has no keys, which is no reason to report the features as absent.
    if (batch.rows > 0 || !batch.openEnded) yield dataOfTable(batch, roles, options);
  }
}

/** Joins batches in a cache file. */
export async function streamData(
  batches: AsyncIterable<Table>,
  roles: Roles,
  options: FileOptions,
): Promise<DatasetData> {
  const file = new CacheFile(folderOf(options.cacheDir));
  try {
    const data = dataOfTable(await joinBatches(batches, file), roles, options, file);
    if (data.store.kind === "sparse") file.close();
    return data;
  } catch (error) {
    file.close();
    throw error;
  }
}

async function fileBatches(
  paths: Paths,
  roles: Roles,
  options: FileOptions,
  holdsAll = false,
): Promise<AsyncIterable<Table>> {
  if (options.threads !== undefined) checkInteger("threads", options.threads, 1);
  if (options.absent !== undefined) checkChoice("absent", options.absent, ABSENT);
  const list = [paths].flat().map(pathOf);
  if (list.length === 0) {
    throw new UsageError("Expected the path of a file, found an empty list.", {
      code: "bad_argument",
    });
  }
  // Scoring rows from memory loads no reader.
  const { readBatches } = await import("../io/table/read_table.ts");
  const world = worldOf(options);
  // Workers read side by side already, and may share a host.
  const threads = options.threads ?? (world.worldSize > 1 ? 1 : undefined);
  const settings = { ...options, threads, holdsAll, cacheDir: folderOf(options.cacheDir) };
  if (world.worldSize === 1) return readBatches(list, roles.readOptions, settings);
  const { readShard } = await import("../io/table/shards/read_shard.ts");
  const { withWholeGroups } = await import("../io/table/shards/whole_groups.ts");
  return withWholeGroups(readShard(list, roles.readOptions, settings, world), world, options.group);
}

function worldOf({ communicator }: FileOptions): Communicator {
  return communicator === undefined ? WORLD_OF_ONE : checkCommunicator(communicator);
}

function dataOfTable(
  table: StoredTable,
  roles: Roles,
  options: FileOptions,
  file?: CacheFile,
): DatasetData {
  // A worker without rows learns the columns from the others.
  if (table.rows === 0 && worldOf(options).worldSize > 1) {
    return new Roles({}).data({ ...table, columns: [], sparse: undefined }, file);
  }
  if (table.sparse) return sparseTableData(table, options, options.absent);
  if (options.absent === undefined) return roles.data(table, file);
  throw new UsageError(
    (option) =>
      `${
        option("absent")
      } is for LIBSVM files, but ${table.source} is a dense table. Leave it out.`,
    { code: "conflicting_options" },
  );
}

/** `cellsOf` knows the syntax of `source`, and `where` is the function that the user has called. */
export function readInMemory<Source>(
  where: string,
  cellsOf: (source: Source, options: ReadOptions) => RawTable,
  source: Source,
  options: ReadingOptions,
): DatasetData {
  checkOptions(where, options, READING_OPTIONS);
  const roles = rolesFor(options);
  return roles.data(buildTable(cellsOf(source, roles.readOptions), roles.readOptions, options));
}
