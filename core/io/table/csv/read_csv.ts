/** Reads delimited text: its layout first, then records, which are cut into rows and scanned by column. */
import { DataError } from "../../../base/errors.ts";
import { Place } from "../../../base/place.ts";
import { show } from "../../../base/text.ts";
import { isMissing, resembles } from "../../../table/cell_text.ts";
import { checkDistinct } from "../../../table/names.ts";
import type { RawColumn, RawTable, Scan } from "../../../table/raw_table.ts";
import type { ReadOptions } from "../../../table/table.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import { LineIndex, locator } from "../source/line_index.ts";
import type { Source } from "../source/source.ts";
import { findLayout, headerDoubt, type Layout } from "./layout.ts";
import { csvRows, type Rows, Scanner } from "./rows.ts";

/** docs/csv.md says what it takes, and how. */
export async function* readCsv(
  source: Source,
  options: ReadOptions,
  text: TextOptions = {},
): AsyncGenerator<RawTable> {
  const { path } = source;
  const layout = await findLayout(source.whole ?? source, text);
  const { names, named, delimiter } = layout;
  const kept = [...names.keys()].filter((position) => !options.skip?.(names[position]));
  const positions = kept.filter((position) => names[position] !== "");
  checkDistinct(positions.map((position) => names[position]), Place.line(path, layout.line));
  const scanner = new Scanner(path);
  const doubt =
    text.header === undefined && named && kept.length === names.length && !options.taught
      ? new HeaderDoubt(path, layout)
      : undefined;

  let yielded = false, indexed = false;
  for await (const rows of csvRows(source, layout, !!options.labelled)) {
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
      if (names[position] !== "") continue;
      const cell = scanner.scan(rows, position, "none").spellings.find(({ text }) =>
        !isMissing(text.trim())
      );
      if (cell && position > 0) {
        throw unnamedError(path, layout, position, cell.text, rows.lines[cell.row]);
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

/** A delimiter at the end of every line leaves a column without a name, but also without values. */
function unnamedError(
  path: string,
  { names, line }: Layout,
  position: number,
  text: string,
  onLine: number,
): DataError {
  const title = names.slice(1).every((name) => name === "");
  return new DataError(
    (option) =>
      `column ${position + 1} has no name, but holds ${
        show(text)
      } on line ${onLine}. Name the column, or pass ` +
      (title
        ? `${option("skipLines", line)} if this line is a title.`
        : `${option("ignore", [""])}.`),
    { code: "bad_column", at: Place.line(path, line) },
  );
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
    throw headerDoubt(`${this.path}, line ${this.layout.line}`, this.#repeated);
  }
}
