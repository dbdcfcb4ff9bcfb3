import { DataError } from "../../base/errors.ts";
import { formatOf, GZIP } from "./formats.ts";
import type { Reader } from "./reader.ts";
import { openSource } from "./source/open_source.ts";
import type { OpenSource } from "./source/source.ts";
import { spool } from "./source/spool.ts";

/** An open file, unpacked if need be, with the reader for its format. */
export interface TableFile {
  readonly source: OpenSource;
  readonly reader: Reader;
}

export async function openTableFile(path: string, cacheDir?: string): Promise<TableFile> {
  let source = await openSource(path, cacheDir);
  try {
    let format = await formatOf(source);
    if (format === GZIP) {
      const packed = source;
      const { gunzip } = await import("./source/gzip.ts");
      source = { ...await spool(packed.path, gunzip(packed), cacheDir), once: packed.once };
      await packed[Symbol.asyncDispose]();
      format = await formatOf(source);
    }
    if (format.load) return { source, reader: await format.load() };
    throw new DataError(
      `${source.path} is ${format.name}, which Copse does not read. ` +
        (format.advice ??
          "Give the table as CSV, JSON, Parquet, Arrow, ARFF, .xlsx or LIBSVM, plain or gzipped."),
      { code: "unknown_format", file: source.path },
    );
  } catch (error) {
    await source[Symbol.asyncDispose]();
    throw error;
  }
}
