import type { ColumnKind, ReadOptions, Table } from "../../data/table.ts";
import { expandPaths } from "./expand_paths.ts";
import { Retype } from "./reader.ts";
import { openTableFile, type TableFile } from "./table_file.ts";
import type { TextOptions } from "./text_options.ts";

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
  const paths = await expandPaths(patterns);
  const settled = new Map<string, ColumnKind>();
  const options = { ...given, kindOf: (name: string) => settled.get(name) ?? given.kindOf?.(name) };
  const open = new Map<number, TableFile>();
  let restart = false;
  try {
    for (let part = 0; part < paths.length;) {
      if (!open.has(part)) open.set(part, await openTableFile(paths[part], settings.cacheDir));
      const { source, reader } = open.get(part)!;
      try {
        for await (const batch of reader({ ...source, part }, options, settings)) {
          yield { ...batch, restart };
          restart = false;
        }
      } catch (error) {
        if (!(error instanceof Retype)) throw error;
        for (const [name, kind] of error.kinds) settled.set(name, kind);
        [part, restart] = [0, true];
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
