import type { NumberColumn, ReadOptions, Table } from "../../data/table.ts";
import { BATCH_CELLS } from "./batch_size.ts";
import { LibsvmRows } from "./libsvm_rows.ts";
import { locator } from "./line_index.ts";
import { SideFiles } from "./side_files.ts";
import type { Source } from "./source.ts";
import type { TextOptions } from "./text_options.ts";
import { wholeLines } from "./whole_lines.ts";

/** Reads LIBSVM text and its side files. As in XGBoost, index 0 is a feature even if unused. */
export async function* readLibsvm(
  source: Source,
  _: ReadOptions,
  { encoding }: TextOptions,
): AsyncGenerator<Table> {
  const { path } = source;
  const side = await SideFiles.beside(source);
  let parsed = new LibsvmRows(path);
  for await (const _ of wholeLines(source, (...line) => parsed.read(...line), encoding)) {
    if (parsed.entries.length + parsed.lines.rows < BATCH_CELLS) continue;
    const batch = batchOf(parsed, side, path);
    // Past the end of a side file, the rows are only counted for the message.
    if (!side.exhausted) yield batch;
    parsed = new LibsvmRows(path, parsed.first);
  }
  const last = batchOf(parsed, side, path);
  side.checkAtEnd();
  yield last;
}

function batchOf(parsed: LibsvmRows, side: SideFiles, path: string): Table {
  const { rows } = parsed.lines;
  const { qid, weight } = side.next(rows, {
    qid: parsed.first?.hasQid ? parsed.qids.view() : undefined,
    weight: parsed.first?.hasWeight ? parsed.weights.view() : undefined,
  });
  return {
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
