import { Buffer } from "node:buffer";
import type { ColumnKind, ReadOptions, Table } from "../../data/table.ts";
import { DataError } from "../../errors.ts";
import { FORMATS } from "./formats.ts";
import { Retype } from "./reader.ts";
import { withSource } from "./source.ts";
import type { TextOptions } from "./text_options.ts";

/** LIBSVM text may open with a long comment. */
const SIGNATURE_BYTES = 1 << 16;

/** How files are read, whatever their columns. */
export interface FileSettings extends TextOptions {
  readonly cacheDir?: string;
}

/** The rows of the files in turn, in batches. The format of each is found from its content. */
export async function* readBatches(
  paths: readonly string[],
  given: ReadOptions = {},
  settings: FileSettings = {},
): AsyncGenerator<Table> {
  const settled = new Map<string, ColumnKind>();
  const options = { ...given, kindOf: (name: string) => settled.get(name) ?? given.kindOf?.(name) };
  for (let restart = false;; restart = true) {
    try {
      for (const path of paths) {
        for (const batch of await readFile(path, options, settings)) {
          yield { ...batch, restart };
          restart = false;
        }
      }
      return;
    } catch (error) {
      if (!(error instanceof Retype)) throw error;
      for (const [name, kind] of error.kinds) settled.set(name, kind);
    }
  }
}

function readFile(path: string, options: ReadOptions, text: TextOptions): Promise<Table[]> {
  return withSource(path, async (source) => {
    const start = Buffer.from(await source.read(0, SIGNATURE_BYTES)).toString("latin1");
    const { name, load } = FORMATS.find(({ signature }) => signature.test(start))!;
    if (!load) {
      throw new DataError(
        `${path} is ${name}, which Copse does not read. Give the table as plain CSV, Parquet or LIBSVM.`,
      );
    }
    return Array.fromAsync((await load())(source, options, text));
  });
}
