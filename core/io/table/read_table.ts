import { Retype } from "../../table/retype.ts";
import type { ReadOptions, Table } from "../../table/table.ts";
import { checkTextOptions, type TextOptions } from "../../table/text_options.ts";
import type { NameMatcher } from "./name_matcher.ts";
import { SharedColumns } from "./shared_columns.ts";
import { expandPaths } from "./source/expand_paths.ts";
import { openTableFile, type TableFile } from "./table_file.ts";

/** How files are read, whatever their columns. */
export interface FileSettings extends TextOptions {
  readonly cacheDir?: string;
}

/** The rows of the files in turn, in batches. The format of each is found from its content. */
export async function* readBatches(
  patterns: readonly string[],
  given: ReadOptions = {},
  settings: FileSettings = {},
): AsyncGenerator<Table> {
  checkTextOptions(settings);
  const paths = await expandPaths(patterns);
  yield* readParts(paths.map((path, part) => ({ path, part })), given, settings);
}

/** A file and its position among those of the table. `narrow` makes a part of it pass for the whole. */
export interface TablePart {
  readonly path: string;
  readonly part: number;
  narrow?(file: TableFile): TableFile;
}

export async function* readParts(
  parts: readonly TablePart[],
  given: ReadOptions,
  settings: FileSettings,
): AsyncGenerator<Table> {
  const shared = new SharedColumns(given, parts.length > 1);
  const open = new Map<number, TableFile & { names: NameMatcher }>();
  let restart = false;
  try {
    for (let part = 0; part < parts.length;) {
      if (!open.has(part)) {
        const { path, narrow } = parts[part];
        const file = await openTableFile(path, settings.cacheDir);
        open.set(part, { ...narrow?.(file) ?? file, names: shared.matcher() });
      }
      const { source, reader, names } = open.get(part)!;
      let begun = false;
      try {
        const placed = { ...source, part: parts[part].part };
        for await (const batch of reader(placed, shared.optionsFor(names), settings)) {
          yield { ...shared.adopt(batch, names), restart };
          [begun, restart] = [true, false];
        }
      } catch (error) {
        if (!(error instanceof Retype)) throw error;
        // Names that are matched anew before the first batch void no rows.
        if (begun || error.kinds.size > 0) {
          shared.retype(error, names);
          [part, restart] = [0, true];
        }
        continue;
      }
      // A pattern may match more files than a process may hold open. Only a pipe has to wait.
      if (!source.once && open.delete(part)) await source[Symbol.asyncDispose]();
      part++;
    }
  } finally {
    for (const { source } of open.values()) await source[Symbol.asyncDispose]();
  }
}
