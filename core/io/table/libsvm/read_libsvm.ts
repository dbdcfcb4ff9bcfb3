import type { RawTable } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import { floatColumn } from "../../../table/typed_cells.ts";
import { BATCH_CELLS } from "../batch_size.ts";
import { locator } from "../source/line_index.ts";
import type { Source } from "../source/source.ts";
import { wholeLines } from "../source/whole_lines.ts";
import { LibsvmRows } from "./rows.ts";
import { SideFiles } from "./side_files.ts";

/** Reads LIBSVM text and its side files. As in XGBoost, index 0 is a feature even if unused. */
export async function* readLibsvm(
  source: Source,
  _: ReadOptions,
  { encoding }: TextOptions,
): AsyncGenerator<RawTable> {
  const { path } = source;
  const side = await SideFiles.beside(source, encoding);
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

function batchOf(parsed: LibsvmRows, side: SideFiles, path: string): RawTable {
  const { rows } = parsed.lines;
  const { qid, weight } = side.next(rows, {
    qid: parsed.first?.hasQid ? parsed.qids.view() : undefined,
    weight: parsed.first?.hasWeight ? parsed.weights.view() : undefined,
  });
  return {
    rows,
    columns: Object.entries({ label: parsed.labels.view(), qid, weight }).flatMap((
      [name, values],
    ) => values ? [{ ...floatColumn({ name }, values), held: values }] : []),
    sparse: parsed.entries.finish(),
    roles: { label: "label", group: qid && "qid", weight: weight && "weight" },
    named: true,
    source: path,
    locate: locator(path, parsed.lines),
  };
}
