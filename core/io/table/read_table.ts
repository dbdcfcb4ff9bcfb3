import type { ReadOptions, Table } from "../../data/table.ts";
import { DataError } from "../../errors.ts";
import { FORMATS } from "./formats.ts";
import { withSource } from "./source.ts";

const SIGNATURE_BYTES = 256;

/** Reads a CSV, TSV or Parquet file into columns. The format is found from the content. */
export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return withSource(path, async (source) => {
    const start = String.fromCharCode(...await source.read(0, SIGNATURE_BYTES));
    const { name, load } = FORMATS.find(({ signature }) => signature.test(start))!;
    if (!load) {
      throw new DataError(
        `${path} is ${name}, which Copse does not read. Give the table as plain CSV or as Parquet.`,
      );
    }
    return (await load())(source, options);
  });
}
