/** Reads delimited text: its layout first, then records, which are cut into rows and scanned by column. */
import { localContext } from "../../../base/context.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { isMissing, resembles } from "../../../table/cell_text.ts";
import { checkDistinct } from "../../../table/names.ts";
import type { RawColumn, RawTable, Scan } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import { headerDoubt, unnamedError } from "../header.ts";
import type { ReaderSettings } from "../reader.ts";
import { LineIndex, locator } from "../source/line_index.ts";
import type { Source } from "../source/source.ts";
import { findLayout, type Layout } from "./layout.ts";
import { csvRows, type Rows } from "./rows.ts";
import { Scanner } from "./scanner.ts";

/** docs/csv.md says what it takes, and how. */
export async function* readCsv(
  source: Source,
  options: ReadOptions,
  text: ReaderSettings = {},
): AsyncGenerator<RawTable> {
  const { path } = source;
  const layout = await findLayout(source.whole ?? source, text);
  const { names, named, delimiter } = layout;
  const kept = [...names.keys()].filter((position) => !options.skip?.(names[position]));
  const positions = kept.filter((position) => names[position] !== "");
  checkDistinct(positions.map((position) => names[position]), Place.line(path, layout.line));
  const { threads } = localContext(text.threads);
  const scanner = new Scanner(path, threads, !!text.holdsAll);
  const doubt =
    text.header === undefined && named && kept.length === names.length && !options.taught
      ? new HeaderDoubt(path, layout)
      : undefined;

  let yielded = false, indexed = layout.rowNames && kept[0] === 0;
  for await (const rows of csvRows(source, layout, !!options.labelled, threads)) {
    if (yielded && rows.lines.length === 0) continue;
    const columnAt = (position: number): RawColumn => ({
      name: names[position],
      textual: true,
      index: names[position] === "",
      scan(numbers) {
        const scan = scanner.scan(rows, position, numbers);
        doubt?.see(names[position], scan, rows);
        return scan;
      },
    });
    for (const position of kept) {
      if (names[position] !== "" || (indexed && position === 0)) continue;
      const cell = scanner.scan(rows, position, "none").spellings.find(({ text }) =>
        !isMissing(text.trim())
      );
      if (cell && position > 0) {
        throw unnamedError(
          names,
          position,
          layout.line,
          `${show(cell.text)} on line ${rows.lines[cell.row]}`,
          Place.line(path, layout.line),
        );
      }
      indexed ||= !!cell;
    }
    const index = new LineIndex();
    index.append(rows.lines);
    const columns = (indexed ? [0, ...positions] : positions).map(columnAt);
    yield {
      rows: index.rows,
      columns,
      named,
      delimiter,
      source: path,
      locate: locator(path, index),
    };
    yielded = true;
  }
  doubt?.check();
}

/** Where every column is text, a first row passes for a header unless its cells come again. */
class HeaderDoubt {
  #allText = true;
  #repeated: string | undefined;

  constructor(private readonly path: string, private readonly layout: Layout) {}

  see(name: string, { values, spellings }: Scan, { lines }: Rows): void {
    if (!this.#allText) return;
    const isValue = (text: string): boolean => resembles("number", text) || resembles("date", text);
    this.#allText = !values.some((value) => value === value) &&
      !isValue(spellings[0]?.text.trim() ?? "");
    const cell = spellings.find(({ text }) => text.trim() === name);
    if (cell) this.#repeated ??= `${show(name)} is also a value on line ${lines[cell.row]}`;
  }

  check(): void {
    if (!this.#allText || !this.#repeated) return;
    throw headerDoubt(Place.line(this.path, this.layout.line), this.#repeated);
  }
}
