import { Buffer } from "node:buffer";
import type { ReadOptions, Table } from "../../data/table.ts";
import { DataError } from "../../errors.ts";
import { FORMATS } from "./formats.ts";
import { withSource } from "./source.ts";

/** LIBSVM text may open with a long comment. */
const SIGNATURE_BYTES = 1 << 16;

/** Reads a CSV, TSV, Parquet or LIBSVM file. The format is found from the content. */
export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return withSource(path, async (source) => {
    const start = Buffer.from(await source.read(0, SIGNATURE_BYTES)).toString("latin1");
    const { name, load } = FORMATS.find(({ signature }) => signature.test(start))!;
    if (!load) {
      throw new DataError(
        `${path} is ${name}, which Copse does not read. Give the table as plain CSV, Parquet or LIBSVM.`,
      );
    }
    return (await load())(source, options);
  });
}
