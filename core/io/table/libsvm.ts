import type { NumberColumn, Table } from "../../data/table.ts";
import { DataError } from "../../errors.ts";
import { LibsvmRows } from "./libsvm_rows.ts";
import { locator } from "./line_index.ts";
import { sideQids, sideWeights } from "./side_files.ts";
import type { Source } from "./source.ts";
import { forEachLine } from "./text_lines.ts";

/** Reads LIBSVM text and its side files. As in XGBoost, index 0 is a feature even if unused. */
export async function* readLibsvm(source: Source): AsyncGenerator<Table> {
  const { path } = source;
  const parsed = new LibsvmRows(path);
  await forEachLine(source, (text, start, end, line) => parsed.read(text, start, end, line));
  const { rows } = parsed.lines;

  function either(inline: Float64Array, beside: Float64Array | undefined, sideFile: string) {
    if (inline.length === 0) return beside;
    if (!beside) return inline;
    throw new DataError(`${sideFile} gives what the rows of ${path} already have. Keep one.`);
  }
  const qid = either(parsed.qids.view(), await sideQids(path, rows), `${path}.query`);
  const weight = either(parsed.weights.view(), await sideWeights(path, rows), `${path}.weight`);

  yield {
    rows,
    columns: Object.entries({ label: parsed.labels.view(), qid, weight }).flatMap((
      [name, values],
    ): NumberColumn[] => values ? [{ kind: "number", name, values }] : []),
    sparse: parsed.entries.finish(),
    roles: { label: "label", group: qid && "qid", weight: weight && "weight" },
    named: true,
    source: path,
    locate: locator(path, parsed.lines),
  };
}
