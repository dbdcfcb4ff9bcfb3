import { type Communicator, WORLD_OF_ONE } from "../../base/communicator.ts";
import { eachOnce, warnOnConsole } from "../../base/errors.ts";
import type { RawTable } from "../../table/raw_table.ts";
import type { ReadOptions, Table } from "../../table/table.ts";
import { TableBuilder } from "../../table/table_builder.ts";
import { checkTextOptions } from "../../table/text_options.ts";
import type { NameMatcher } from "./name_matcher.ts";
import { type Partition, partitionedFiles, withPartition } from "./partitions.ts";
import { type ReaderSettings, Rematch } from "./reader.ts";
import { joinFindings } from "./shards/findings.ts";
import { SharedColumns } from "./shared_columns.ts";
import { openTableFile, type TableFile } from "./table_file.ts";

/** How files are read, whatever their columns. */
export interface FileSettings extends ReaderSettings {
  readonly cacheDir?: string;
}

/** The rows of the files in turn, in batches. The format of each is found from its content. */
export async function* readBatches(
  patterns: readonly string[],
  given: ReadOptions = {},
  settings: FileSettings = {},
): AsyncGenerator<Table> {
  checkTextOptions(settings);
  const files = await partitionedFiles(patterns, given.names);
  yield* readParts(files.map((file, part) => ({ ...file, part })), given, settings);
}

/** A file and its position among those of the table. `narrow` makes a part of it pass for the whole. */
export interface TablePart {
  readonly path: string;
  readonly part: number;
  readonly partition?: Partition;
  narrow?(file: TableFile): TableFile;
}

/** A table is read a second time only if its first rows have misled. Workers settle it together. */
export async function* readParts(
  parts: readonly TablePart[],
  given: ReadOptions,
  settings: FileSettings,
  world: Communicator = WORLD_OF_ONE,
): AsyncGenerator<Table> {
  await using reading = new TableReading(parts, given, settings);
  const { builder } = reading;
  yield* reading.pass();
  const { findings, spell } = await joinFindings(world, builder.findings);
  const names = findings.map(([name]) => name);
  if (builder.settle(findings, spell)) {
    reading.restart(names);
    yield* reading.pass();
  }
  builder.finish();

  // A key of JSON that only other workers have is missing here.
  const own = new Set(builder.findings.map(([name]) => name));
  const values = new Float32Array(0);
  const columns = names.filter((name) => !own.has(name))
    .map((name) => ({ kind: "number", name, values } as const));
  const { last } = reading;
  if (last?.openEnded && columns.length > 0) yield { ...last, rows: 0, columns, restart: false };
}

/** The passes over the files of one table. */
class TableReading {
  readonly builder: TableBuilder;
  last: Table | undefined;
  readonly #open = new Map<number, TableFile>();
  /** By part. They outlast a new start, since they know which of two like names is meant. */
  readonly #matchers = new Map<number, NameMatcher>();
  #shared: SharedColumns;
  #agreed: readonly string[] | undefined;
  #restarted = false;

  constructor(
    private readonly parts: readonly TablePart[],
    private readonly given: ReadOptions,
    private readonly settings: FileSettings,
  ) {
    // A file is opened again for a search or a second pass, and would say the same again.
    this.given = { ...given, onWarning: eachOnce(given.onWarning ?? warnOnConsole) };
    this.builder = new TableBuilder(given, settings);
    this.#shared = new SharedColumns(given);
  }

  restart(agreed?: readonly string[]): void {
    this.builder.restart();
    if (agreed) this.#matchers.clear();
    this.#agreed = agreed ?? this.#agreed;
    this.#shared = new SharedColumns(this.given, this.#agreed);
    this.#restarted = true;
  }

  /** After a batch that does not fit, the rest is only tallied, so that one more pass will do. */
  async *pass(): AsyncGenerator<Table> {
    for (let part = 0; part < this.parts.length; part++) {
      try {
        for await (const table of this.#batchesOf(part)) {
          if (!this.builder.sound) continue;
          yield this.last = { ...table, restart: this.#restarted };
          this.#restarted = false;
        }
      } catch (error) {
        if (!(error instanceof Rematch)) throw error;
        this.restart();
        part = -1;
        continue;
      }
      // A pattern may match more files than a process may hold open. Only a pipe has to wait.
      const { source } = this.#open.get(part)!;
      if (!source.once && this.#open.delete(part)) await source[Symbol.asyncDispose]();
    }
  }

  async *#batchesOf(part: number): AsyncGenerator<Table> {
    const { builder, settings } = this;
    const { path, narrow, partition, part: position } = this.parts[part];
    if (!this.#open.has(part)) this.#open.set(part, await openTableFile(path, settings.cacheDir));
    const whole = this.#open.get(part)!;
    if (!this.#matchers.has(part)) this.#matchers.set(part, this.#shared.matcher());
    const names = this.#matchers.get(part)!;
    const read = ({ source, reader }: TableFile): AsyncIterable<RawTable> =>
      withPartition(reader, partition)(
        { ...source, part: position },
        this.#shared.optionsFor(names),
        settings,
      );

    for await (const batch of read(narrow?.(whole) ?? whole)) {
      const steps = builder.build(this.#shared.adopt(batch, names), part);
      let step = steps.next();
      for (; !step.done; step = steps.next()) {
        // The cell that shows the notation is most often on the first line.
        for await (const other of read(whole)) {
          if (builder.search(step.value, this.#shared.adopt(other, names), part)) break;
        }
      }
      yield step.value;
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const { source } of this.#open.values()) await source[Symbol.asyncDispose]();
  }
}
