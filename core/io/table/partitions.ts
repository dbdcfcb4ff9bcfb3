/** Columns that Hive and Spark keep in the names of folders, such as `year=2024`. */
import { matchNames } from "../../table/names.ts";
import type { RawColumn, RawTable } from "../../table/raw_table.ts";
import type { Reader } from "./reader.ts";
import { findFiles, foldersOf } from "./source/expand_paths.ts";

/** The value of each such column in one file. An empty one is missing. */
export type Partition = ReadonlyMap<string, string>;

const NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

/**
 * The files of a table, each with the same partition columns. A folder on the way to the table gives
 * one only if the files differ in it, or if it is one of the `wanted` names.
 */
export async function partitionedFiles(
  patterns: readonly string[],
  wanted: readonly string[] = [],
): Promise<{ path: string; partition: Partition }[]> {
  const files = await findFiles(patterns);
  const values = files.map(({ path }) => pairsOf(foldersOf(path)));
  const own = new Set(files.flatMap(({ folders }) => [...pairsOf(folders).keys()]));
  const all = [...new Set(values.flatMap((pairs) => [...pairs.keys()]))];
  const asked = new Set(matchNames(wanted, all).values());
  const differs = (name: string) =>
    values.every((it) => it.has(name)) && values.some((it) => it.get(name) !== values[0].get(name));
  const names = all.filter((name) => own.has(name) || asked.has(name) || differs(name));
  return files.map(({ path }, i) => ({
    path,
    partition: new Map(names.map((name) => [name, values[i].get(name) ?? ""])),
  }));
}

/** Adds the columns that the file does not have itself. A file without names can take none. */
export function withPartition(reader: Reader, partition: Partition | undefined): Reader {
  if (!partition?.size) return reader;
  return async function* (source, options, text) {
    for await (const batch of reader(source, options, text)) {
      if (!batch.named || batch.sparse) {
        yield batch;
        continue;
      }
      const own = matchNames([...partition.keys()], batch.columns.map(({ name }) => name));
      const added = [...partition].filter(([name]) => !own.has(name) && !options.skip?.(name))
        .map(([name, value]) => constantColumn(name, value, batch));
      yield { ...batch, columns: [...batch.columns, ...added] };
    }
  };
}

function constantColumn(name: string, text: string, { rows }: RawTable): RawColumn {
  const count = text === "" ? 0 : rows;
  return {
    name,
    textual: true,
    scan: () => ({
      values: new Float64Array(rows).fill(NaN),
      codes: new Uint32Array(count).fill(1),
      spellings: count > 0 ? [{ text, count, row: 0 }] : [],
    }),
  };
}

function pairsOf(folders: readonly string[]): Map<string, string> {
  return new Map(folders.flatMap((folder) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    return name ? [[decode(name), value === NO_VALUE ? "" : decode(value)] as const] : [];
  }));
}

/** A percent sign that starts no escape stands for itself. */
function decode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    const bytes = Uint8Array.from(escapes.slice(1).split("%"), (hex) => parseInt(hex, 16));
    return new TextDecoder().decode(bytes);
  });
}
