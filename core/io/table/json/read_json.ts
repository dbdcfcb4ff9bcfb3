import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { matchNames } from "../../../table/names.ts";
import type { RawTable } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import { locatorFrom, rowLocator } from "../batch_size.ts";
import { LineIndex, locator } from "../source/line_index.ts";
import type { Source } from "../source/source.ts";
import { textChunks } from "../source/text_chunks.ts";
import { JsonColumns } from "./columns.ts";
import { JsonRows } from "./rows.ts";

/** Reads a JSON list of rows, or JSON Lines. A row is an object, or a list of values. */
export async function* readJson(
  source: Source,
  options: ReadOptions,
  { encoding }: TextOptions,
): AsyncGenerator<RawTable> {
  const { path } = source;
  const rows = new JsonRows(path, options.skip);
  const lines = new LineIndex();
  // A list is often one long line, so its rows go by number.
  const locate = () => rows.listed ? rowLocator(path) : locator(path, lines);
  const columns = new JsonColumns(options, (row) => locate()(row));
  let first = 0;

  function take(): RawTable {
    const { named } = rows;
    const place = { source: path, locate: locatorFrom(first, locate()) };
    first = rows.count;
    return { ...place, rows: columns.rows, columns: columns.take(rows), named, openEnded: named };
  }

  /** A key that the caller needs may come late, and the first batch must tell if it comes at all. */
  async function* lateKeys(): AsyncGenerator<RawTable> {
    if (first > 0 || !rows.named || !options.names?.some((name) => !columns.has(name))) return;
    await declareAll(columns, source.whole ?? source, options, encoding);
    // That batch has the needed keys ahead of their turn, so one without rows gives the order.
    const empty = columns.inOrder();
    if (!empty) return;
    yield { source: path, locate: locate(), rows: 0, columns: empty, named: true, openEnded: true };
  }

  for await (const _ of feeding(rows, source, encoding)) {
    while (rows.next()) {
      if (!rows.listed) lines.add(rows.line);
      columns.append(rows);
      if (!columns.full) continue;
      yield* lateKeys();
      yield take();
    }
  }
  if (!source.whole) checkNotByColumn(rows, path, options);
  if (source.whole) yield* lateKeys();
  yield take();
}

/** By default pandas writes one object with an object for each column, which would pass for one row. */
function checkNotByColumn(rows: JsonRows, path: string, { names = [] }: ReadOptions): void {
  if (rows.listed || rows.count !== 1 || rows.width === 0) return;
  const keys = rows.keys.slice(0, rows.width), parents = [...rows.parents.keys()];
  if (matchNames(names, keys).size > 0) return;
  const byParent = Map.groupBy(keys, (key) => parents.find((it) => key.startsWith(`${it}.`)));
  if (byParent.has(undefined)) return;
  const members = [...byParent].map(([parent, own]) =>
    own.map((key) => key.slice(parent!.length)).join()
  );
  if (new Set(members).size > 1) return;
  throw new DataError(
    "expected rows, found one object of objects with the same keys. Give a list of rows, " +
      'as pandas writes it with orient="records".',
    { code: "bad_shape", at: Place.file(path) },
  );
}

async function declareAll(
  columns: JsonColumns,
  source: Source,
  { skip }: ReadOptions,
  encoding?: string,
): Promise<void> {
  const rows = new JsonRows(source.path, skip);
  for await (const _ of feeding(rows, source, encoding)) while (rows.next()) columns.declare(rows);
}

/** Pauses each time that `rows` has more text. */
async function* feeding(rows: JsonRows, source: Source, encoding?: string): AsyncGenerator<void> {
  for await (const chunk of textChunks(source, encoding)) yield rows.feed(chunk);
  yield rows.feed(undefined);
}
