import { readBatches } from "../../../../core/io/table/read_table.ts";
import { tidy } from "../../../../core/table/category_text.ts";
import { whole } from "../../../../core/table/cells.ts";
import { joinBatches } from "../../../../core/table/join_batches.ts";

/** All batches of one file or several as one table, with each column in one array. */
export async function readTable(paths, options = {}, settings = {}) {
  const table = await joinBatches(readBatches([paths].flat(), withKinds(options), settings));
  return { ...table, columns: table.columns.map(whole).map(tidy) };
}

/** Options of a reader, in which `kindOf` gives the kind of a column. Lines of delimiters are padding. */
export function withKinds({ kindOf, ...options }) {
  return {
    labelled: true,
    onWarning() {},
    expect: () => (name) => ({ kind: kindOf?.(name) }),
    ...options,
  };
}
