/** A column that was read as numbers or dates, without the model that has it as categories. */
import { warn, type WarningHandler } from "../base/errors.ts";
import { show, showList } from "../base/text.ts";
import { indexOf } from "../table/category_text.ts";
import { formOf } from "../table/cell_text.ts";
import { whole } from "../table/cells.ts";
import { parseDateIn } from "../table/date_text.ts";
import { columnOf } from "../table/memory_table.ts";
import { parseWrittenNumber } from "../table/number_text.ts";
import type { CategoryColumn, Column, StoredColumn } from "../table/table.ts";
import type { Conventions } from "../table/text_options.ts";

/**
 * Each value becomes the known category that would have been read as it: 5 in minutes is "5 min".
 * Undefined for dates, where the model knows none.
 */
export function asCategories(
  stored: StoredColumn,
  known: readonly string[],
  conventions: Conventions | undefined,
  onWarning: WarningHandler,
): CategoryColumn | undefined {
  const column = whole(stored);
  const { name } = column;
  const byValue = Map.groupBy(known, (text) => keyOf(valueIn(column, text.trim(), conventions)));
  byValue.delete(NaN);
  if (column.kind === "date" && byValue.size === 0) return undefined;
  const markers = knownMarkers(column, known);
  const gaps = column.values.filter(Number.isNaN).length;
  // A gap is a category only where it is certain that every gap was that text.
  const gap = markers.find(([, count]) => count === gaps)?.[0] ?? null;
  let rivals: readonly string[] | undefined = markers.length > 0 && gaps > 0 && gap === null
    ? markers.map(([text]) => text)
    : undefined;
  const cells = Array.from(column.values, (value) => {
    if (Number.isNaN(value)) return gap;
    if (column.kind === "number" && column.booleans) return value === 1;
    const texts = byValue.get(keyOf(value));
    if (texts?.length === 1) return texts[0];
    rivals ??= texts;
    return column.kind === "date" ? new Date(value) : value;
  });
  if (rivals) {
    const texts = showList(rivals, 5);
    warn(
      onWarning,
      (option) =>
        `Column ${show(name)} was read as values, so its cells no longer show which are the ` +
        `model's ${texts}. Read it with ${option("categorical", [name])}.`,
      { code: "merged_categories", column: name },
    );
  }
  return columnOf(name, cells, { kind: "category" }) as CategoryColumn;
}

function knownMarkers(column: Column, known: readonly string[]): [text: string, count: number][] {
  const marked = column.kind === "category" ? [] : [...column.marked ?? []];
  return marked.filter(([text]) => indexOf(known).find(text) !== undefined);
}

/** A reader may have rounded a fraction to float32. Whole numbers are ids, which it keeps. */
function keyOf(value: number): number {
  return Number.isInteger(value) ? value : Math.fround(value);
}

/** What the text would be in this column, or NaN. */
function valueIn(
  column: StoredColumn,
  text: string,
  { decimal, dateOrder }: Conventions = {},
): number {
  if (column.kind !== "number") return parseDateIn(text, dateOrder ?? undefined);
  const cell = formOf(text);
  if (cell.form !== "number" || (cell.unit && cell.unit !== column.unit)) return NaN;
  return cell.sign * parseWrittenNumber(cell.digits, decimal ?? ".");
}
