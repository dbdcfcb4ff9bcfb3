import { readBatches } from "../../../../core/io/table/read_table.ts";
import { whole } from "../../../../core/table/cells.ts";
import { joinBatches } from "../../../../core/table/join_batches.ts";

/** All batches of one file or several as one table, with each column in one array. */
export async function readTable(paths, options = {}, settings = {}) {
  const table = await joinBatches(readBatches([paths].flat(), options, settings));
  return { ...table, columns: table.columns.map(whole) };
}
