/** Which texts are the same category. */
import { shortest } from "../base/float32_text.ts";
import { isBoolean, isCode, isMissing } from "./cell_text.ts";
import { parseDate } from "./date_text.ts";
import { Dictionary, recode } from "./dictionary.ts";
import { parseNumber } from "./number_text.ts";
import type { CategoryColumn, Column } from "./table.ts";

/** The categories that training sees in a column, and the position among them of each of its own. */
export function tidyCategories(
  { name, categories, gaps = [] }: Omit<CategoryColumn, "values">,
): { categories: readonly string[]; codes: Float32Array } {
  const [dictionary, missing] = [new Dictionary(name), new Set(gaps)];
  const codes = Float32Array.from(
    categories,
    (text) => missing.has(text) ? NaN : dictionary.code(text.trim()),
  );
  const sorted = dictionary.sorted();
  recode(codes, sorted.codes, codes);
  return { categories: sorted.categories, codes };
}

/** The column as training sees it: no spaces around its text, and NaN for what is missing. */
export function tidy(column: Column): Column {
  if (column.kind !== "category") return column;
  const { name } = column;
  const values = new Float32Array(column.values.length).fill(NaN);
  const { categories, codes } = tidyCategories(column);
  if (column.blank && categories.length === 0) return { kind: "number", name, values };
  recode(column.values, codes, values);
  return { kind: "category", name, values, categories };
}

/** The same for every spelling of one number, boolean or date. Undefined for other text. */
function valueOf(text: string): string | undefined {
  // Ids have more digits than a double holds.
  const whole = /^\+?(-?)0*(\d+)(?:[.,]0{1,2}|\.0*)?$/.exec(text);
  if (whole) return whole[1] + whole[2];
  const number = parseNumber(text.replace(/^([-+]?\d+),(?=(?:\d{1,2}|\d{4,})$)/, "$1."));
  if (!Number.isNaN(number)) return String(Number.isInteger(number) ? number : shortest(number));
  const time = parseDate(text);
  return Number.isNaN(time) ? undefined : `@${time}`;
}

/** Finds cells among the categories of a model, or among its classes. */
export class CategoryIndex {
  readonly #exact: Map<string, number>;
  #loose: ReturnType<typeof looseIndexes> | undefined;

  constructor(private readonly known: readonly string[]) {
    this.#exact = new Map(known.map((text, code) => [text, code]));
  }

  /** By its text; or else without its spaces; or else by its value, so that TRUE is True and 1 is 1.0. */
  find(raw: string): number | undefined {
    const text = raw.trim();
    const exact = this.#exact.get(raw) ?? this.#exact.get(text);
    if (exact !== undefined) return exact;
    const { trimmed, values, uniform, padded } = this.#loose ??= looseIndexes(this.known);
    if (trimmed.has(text)) return trimmed.get(text);
    // Among words, 1.10 is a version. Among codes, 07 is not 007. But a source may store either as a number.
    const stored = String(Number(text)) === text || isBoolean(text);
    return stored || (uniform && !(padded && isCode(text)))
      ? values.get(valueOf(text)!)
      : undefined;
  }
}

function looseIndexes(known: readonly string[]) {
  /** A key that two categories share leads to neither. */
  const indexBy = (keys: readonly (string | undefined)[]): Map<string, number | undefined> => {
    const index = new Map<string, number | undefined>();
    keys.forEach((key, code) => {
      if (key !== undefined) index.set(key, index.has(key) ? undefined : code);
    });
    return index;
  };
  const texts = known.map((text) => text.trim());
  const values = texts.map(valueOf);
  return {
    trimmed: indexBy(texts),
    values: indexBy(values),
    uniform: values.every((value, code) => value !== undefined || isMissing(texts[code])),
    padded: texts.some(isCode),
  };
}

/** A service scores a few rows at a time, and must not index a large dictionary each time. */
const indexes = new WeakMap<readonly string[], CategoryIndex>();

export function indexOf(categories: readonly string[]): CategoryIndex {
  if (!indexes.has(categories)) indexes.set(categories, new CategoryIndex(categories));
  return indexes.get(categories)!;
}
