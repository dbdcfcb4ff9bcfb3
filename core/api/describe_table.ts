/** What Copse makes of a table, as plain data. The table is never held whole. */
import type { DataError } from "../base/errors.ts";
import { folderOf } from "../base/path.ts";
import { Roles } from "../data/roles.ts";
import { formatOf } from "../io/table/formats.ts";
import { partitionedFiles } from "../io/table/partitions.ts";
import { readParts } from "../io/table/read_table.ts";
import type { Reader } from "../io/table/reader.ts";
import type { OpenSource } from "../io/table/source/source.ts";
import type { TableFile } from "../io/table/table_file.ts";
import { joinBatches } from "../table/join_batches.ts";
import { isIndexName } from "../table/names.ts";
import type { RawTable } from "../table/raw_table.ts";
import type { Column, ReadOptions, Table } from "../table/table.ts";
import { checkTextOptions, type Conventions } from "../table/text_options.ts";
import { type ColumnDescription, ColumnProfile } from "./column_profile.ts";
import type { FileOptions } from "./read_data.ts";
import { TroubledColumns } from "./troubled_columns.ts";

export interface TableDescription extends Pick<Conventions, "decimal" | "dateOrder"> {
  /** Where files differ in it, a list such as "CSV, Parquet". */
  readonly format: string;
  readonly files: number;
  readonly rows: number;
  /** False where the columns are only numbered. */
  readonly named: boolean;
  readonly delimiter?: string;
  /** Of sparse data: its width. `columns` lists the features that have an entry. */
  readonly sparseFeatures?: number;
  readonly columns: ColumnDescription[];
  readonly skipped: { name: string; reason: SkipReason }[];
  /** What training would refuse the table for. */
  readonly problems: DataError[];
}

export type SkipReason = "option" | "index" | "problem";

/** `onOpen` sees each file, unpacked, before it is read. It may throw. */
export async function describeTable(
  paths: readonly string[],
  options: FileOptions,
  onOpen?: (source: OpenSource) => Promise<void>,
): Promise<TableDescription> {
  checkTextOptions(options);
  const troubles = new TroubledColumns();
  for (;;) {
    const survey = new Survey(options, troubles, onOpen);
    const table = await joinBatches(survey.read(paths)).catch((error) => {
      if (survey.piped || !troubles.take(error)) throw error;
    });
    if (!table) continue;
    // Refuses an option that names no column, as training does.
    survey.roles.data(table);
    return survey.describe(table);
  }
}

/** One attempt to read the table. */
class Survey {
  readonly roles: Roles;
  /** Whether a file has given its bytes for the only time. */
  piped = false;
  readonly #readOptions: ReadOptions;
  readonly #formats = new Set<string>();
  readonly #delimiters = new Set<string | undefined>();
  readonly #skipped = new Map<string, SkipReason>();
  readonly #columns = new Map<string, ColumnProfile>();
  readonly #features = new Map<number, ColumnProfile>();
  #files = 0;
  #rows = 0;
  #width: number | undefined;

  constructor(
    private readonly options: FileOptions,
    private readonly troubles: TroubledColumns,
    private readonly onOpen?: (source: OpenSource) => Promise<void>,
  ) {
    const { readOptions } = this.roles = new Roles(options);
    this.#readOptions = {
      ...readOptions,
      onIndex: undefined,
      skip: (name) => {
        const reason = readOptions.skip!(name) ? "option" : troubles.leftOut.has(name) && "problem";
        if (reason) this.#skipped.set(name, reason);
        return !!reason;
      },
      expect: (heading) => {
        const expect = readOptions.expect!(heading);
        return (name) => troubles.expectation(name, expect(name));
      },
    };
  }

  /** Profiles each batch, and yields it without its rows, so that the files can be compared. */
  async *read(paths: readonly string[]): AsyncGenerator<Table> {
    const files = await partitionedFiles(paths, this.#readOptions.names);
    this.#files = files.length;
    const parts = files.map((file, part) => ({ ...file, part, narrow: this.#watcher() }));
    const settings = { ...this.options, cacheDir: folderOf(this.options.cacheDir) };
    for await (const batch of readParts(parts, this.#readOptions, settings)) {
      this.#add(batch);
      yield { ...batch, rows: 0, columns: batch.columns.map(emptied), sparse: undefined };
    }
  }

  describe({ named, conventions }: Pick<Table, "named" | "conventions">): TableDescription {
    const { problems } = this.troubles;
    const features = [...this.#features].sort(([a], [b]) => a - b).map(([, profile]) => profile);
    const [delimiter, ...others] = this.#delimiters;
    return {
      format: [...this.#formats].join(", "),
      files: this.#files,
      rows: this.#rows,
      named,
      delimiter: others.length === 0 ? delimiter : undefined,
      decimal: conventions?.decimal ?? undefined,
      dateOrder: conventions?.dateOrder ?? undefined,
      sparseFeatures: this.#width,
      columns: [...this.#columns.values(), ...features].map((it) => it.describe(this.#rows))
        .map((it) => problems.has(it.name) ? { ...it, kind: "unreadable" } : it),
      skipped: [...this.#skipped].filter(([name]) => !this.#columns.has(name))
        .map(([name, reason]) => ({ name, reason })),
      problems: [...problems.values()],
    };
  }

  #add({ restart, rows, columns, sparse }: Table): void {
    if (restart) {
      this.#columns.clear();
      this.#features.clear();
      this.#rows = 0;
    }
    this.#rows += rows;
    for (const column of columns) {
      const { name } = column;
      if (!this.#columns.has(name)) {
        this.#columns.set(name, new ColumnProfile(name, columns.length));
      }
      this.#columns.get(name)!.addColumn(column);
    }
    if (!sparse) return;
    const width = this.#width = Math.max(this.#width ?? 0, sparse.columns);
    sparse.indices.forEach((index, at) => {
      let profile = this.#features.get(index);
      if (!profile) this.#features.set(index, profile = new ColumnProfile(`f${index}`, width));
      profile.addEntry(sparse.values[at]);
    });
  }

  /** For one file: notes what only its reader sees. */
  #watcher(): (file: TableFile) => TableFile {
    let opened: Promise<void> | undefined;
    const open = (file: TableFile) => opened ??= this.#open(file);
    const note = (batch: RawTable) => this.#note(batch);
    return (file) => ({
      ...file,
      async *reader(...call: Parameters<Reader>) {
        await open(file);
        for await (const batch of file.reader(...call)) yield note(batch);
      },
    });
  }

  async #open(file: TableFile): Promise<void> {
    await this.onOpen?.(file.source);
    this.#formats.add((await formatOf(file.source)).name.replace(/^an? /, ""));
    if (!file.source.once) return;
    this.piped = true;
    await this.troubles.findIn(file, this.#readOptions, this.options);
  }

  #note(batch: RawTable): RawTable {
    this.#delimiters.add(batch.delimiter);
    for (const { name, index } of batch.columns) {
      if (index || isIndexName(name)) this.#skipped.set(name, "index");
    }
    return batch;
  }
}

function emptied(column: Column): Column {
  return { kind: "number", name: column.name, values: new Float32Array(0) };
}
