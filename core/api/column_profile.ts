/** What a column holds, gathered a batch at a time in bounded room. */
import { shortest } from "../base/float32_text.ts";
import { tidy } from "../table/category_text.ts";
import type { Column, ColumnKind } from "../table/table.ts";
import { spellDate } from "../table/times.ts";

export interface ColumnDescription {
  readonly name: string;
  /** "empty" has no value that would show a kind, and "unreadable" has a problem. */
  readonly kind: ColumnKind | "empty" | "unreadable";
  readonly unit?: string;
  /** The rows without a value. */
  readonly gaps: number;
  readonly distinct: number;
  /** True where counting has stopped at `distinct`. */
  readonly moreDistinct?: boolean;
  /** The first few distinct values, as Copse has understood them. */
  readonly examples: string[];
}

const EXAMPLES = 3;
const MOST_DISTINCT = 10_000;
const LEAST_DISTINCT = 100;
/** All columns of a wide table together remember about this many values. */
const ALL_DISTINCT = 2_000_000;

export class ColumnProfile {
  readonly #values = new Set<number | string>();
  readonly #limit: number;
  #kind: ColumnDescription["kind"] = "empty";
  #unit: string | undefined;
  #booleans = true;
  #present = 0;

  /** `width` is the number of columns in its table. */
  constructor(private readonly name: string, width: number) {
    const share = Math.floor(ALL_DISTINCT / width);
    this.#limit = Math.max(LEAST_DISTINCT, Math.min(MOST_DISTINCT, share));
  }

  addColumn(given: Column): void {
    const column = tidy(given);
    const before = this.#present;
    const texts = column.kind === "category" ? column.categories : undefined;
    for (const value of column.values) {
      if (value === value) this.#add(texts ? texts[value] : value);
    }
    if (this.#present === before) return;
    this.#kind = column.kind;
    if (column.kind !== "number") return;
    this.#unit ??= column.unit;
    this.#booleans &&= !!column.booleans;
  }

  /** One stored entry of a sparse feature. */
  addEntry(value: number): void {
    if (value !== value) return;
    [this.#kind, this.#booleans] = ["number", false];
    this.#add(value);
  }

  /** `rows` is that of the whole table, some of whose batches may lack the column. */
  describe(rows: number): ColumnDescription {
    const { size } = this.#values;
    return {
      name: this.name,
      kind: this.#kind,
      unit: this.#unit,
      gaps: rows - this.#present,
      distinct: Math.min(size, this.#limit),
      moreDistinct: size > this.#limit || undefined,
      examples: [...this.#values].slice(0, EXAMPLES).map((value) => this.#spell(value)),
    };
  }

  #add(value: number | string): void {
    this.#present++;
    if (this.#values.size <= this.#limit) this.#values.add(value);
  }

  #spell(value: number | string): string {
    if (typeof value === "string") return value;
    if (this.#kind === "date") return spellDate(value);
    if (this.#booleans) return String(value === 1);
    const isSingle = Math.fround(value) === value && !Number.isInteger(value);
    return String(isSingle && Number.isFinite(value) ? shortest(value) : value);
  }
}
