import { DataError } from "../base/errors.ts";
import { show } from "../base/text.ts";
import { describeMisfit, missingTest, PARSERS } from "./cell_text.ts";
import { parseDate } from "./date_text.ts";
import { Dictionary } from "./dictionary.ts";
import { Lookalikes } from "./lookalikes.ts";
import { Retype } from "./retype.ts";
import { type Column, type ColumnKind, KINDS, type Table } from "./table.ts";
import { spellDate } from "./times.ts";

export type TypedCell = string | number | bigint | boolean | null;

interface Settings {
  /** What the caller needs. */
  readonly required: ColumnKind | undefined;
  /** What the file declares, if it does. With "date", a number is milliseconds since 1970. */
  readonly stored?: ColumnKind;
  /** Text that is missing in a column of any kind, in place of "NA" and the like. */
  readonly missing?: readonly string[];
}

/**
 * Makes one column, a batch at a time, of cells that carry their type: in JSON, Parquet and Arrow.
 *
 * Unless its kind is given, text is dates when all of it is ISO 8601, and categories when less than
 * half is. Anything between is an error, and so is text among numbers. These formats have a null of
 * their own, so "NA" is missing only among numbers and dates.
 */
export class CellEncoder {
  readonly #settings: Settings;
  readonly #isMissing: (text: string) => boolean;
  readonly #lookalikes = new Lookalikes();
  #kind: ColumnKind | undefined;
  #firstRow = 0;
  #dictionary: Dictionary;
  #onlyBooleans = true;
  /** True once "NA" or the like has been taken as missing, before the kind was known. */
  #assumedMissing = false;
  #dates = 0;
  #words = 0;
  #firstWord: { row: number; text: string } | undefined;

  /** `locate` and `encode` count rows from the start of the file. */
  constructor(readonly name: string, settings: Settings, private readonly locate: Table["locate"]) {
    this.#settings = settings;
    this.#isMissing = missingTest(settings.missing);
    this.#kind = settings.required;
    this.#dictionary = new Dictionary(name);
  }

  /** The value of a cell, or its code in the current batch. */
  encode(cell: TypedCell, row: number): number {
    if (cell === null || cell === "" || cell !== cell) return NaN;
    if (typeof cell === "string") return this.#encodeText(cell, row);
    const own = this.#settings.stored ?? "number";
    if ((this.#kind ?? this.#settle(own, row)) === own) {
      if (typeof cell !== "boolean") this.#onlyBooleans = false;
      return Number(cell);
    }
    if (this.#settings.required !== "category") throw this.#mixed(cell, own, row);
    return this.#dictionary.code(own === "date" ? spellDate(Number(cell)) : String(cell));
  }

  /** Ends a batch, given what `encode` has returned for it. `values` may then be used again. */
  take(values: Float64Array): Column {
    const { name } = this;
    const kind = this.#kind ?? "number";
    if (kind === "date") return { kind, name, values: values.slice() };
    if (kind === "number") {
      return { kind, name, values: narrowest(values), booleans: this.#kind && this.#onlyBooleans };
    }
    const dictionary = this.#dictionary;
    this.#dictionary = new Dictionary(name);
    return dictionary.finish(new Float32Array(values));
  }

  /** A whole batch of floats at once, unless they are to be read as something else. */
  takeNumbers(values: Float32Array | Float64Array, firstRow: number): Column | undefined {
    if ((this.#kind ?? this.#settle("number", firstRow)) !== "number") return undefined;
    this.#onlyBooleans = false;
    const own = values instanceof Float32Array ? values.slice() : narrowest(values);
    return { kind: "number", name: this.name, values: own, booleans: false };
  }

  /** Whether the cells so far have to be read again, as categories. */
  misled(atEnd: boolean): boolean {
    if (this.#kind === "date") return this.#words > this.#dates;
    const onlyText = atEnd && !this.#kind && this.#settings.stored === "category";
    return this.#assumedMissing && (this.#kind === "category" || onlyText);
  }

  /** Refuses text that is mostly dates, or that only a spelling keeps from being numbers or dates. */
  checkAtEnd(): void {
    if (!this.#firstWord) return;
    const { text, row } = this.#firstWord;
    const { kind } = this.#lookalikes;
    if (this.#words <= this.#dates || kind === "date") throw this.#misfit("date", text, row);
    if (kind !== "number") return;
    throw new DataError(
      `${this.locate(row)}, column ${show(this.name)}: its numbers are stored as text, such as ` +
        `${show(text)}. Store them as numbers, or pass --categorical ${show(this.name)}.`,
    );
  }

  #encodeText(text: string, row: number): number {
    const { required, missing } = this.#settings;
    const trimmed = text.trim();
    if (missing && this.#isMissing(trimmed)) return NaN;
    if (required === "category") return this.#dictionary.code(text);
    if (this.#isMissing(trimmed)) {
      this.#assumedMissing ||= !this.#kind;
      return this.#kind === "category" ? this.#dictionary.code(text) : NaN;
    }
    if (required || this.#kind === "number") {
      const value = PARSERS[required ?? "number"](trimmed);
      if (Number.isNaN(value)) throw this.#misfit(required ?? "number", text, row);
      // JSON has no infinity, so writers quote it. Any other quoted number is a second type.
      if (!required && Number.isFinite(value)) throw this.#mixed(text, "category", row);
      this.#onlyBooleans = false;
      return value;
    }
    this.#lookalikes.add(trimmed);
    const time = parseDate(trimmed);
    const isDate = !Number.isNaN(time);
    if (isDate) this.#dates++;
    else if (this.#words++ === 0) this.#firstWord = { row, text };
    const kind = this.#kind ?? this.#settle(isDate ? "date" : "category", row);
    return kind === "date" ? time : this.#dictionary.code(text);
  }

  #settle(kind: ColumnKind, row: number): ColumnKind {
    this.#firstRow = row;
    return this.#kind = kind;
  }

  #misfit(kind: "number" | "date", text: string, row: number): DataError {
    const problem = describeMisfit(this.name, kind, text, !this.#settings.required);
    return new DataError(`${this.locate(row)}, ${problem}`);
  }

  #mixed(cell: TypedCell, found: ColumnKind, row: number): DataError {
    const start = `${this.locate(row)}, column ${show(this.name)}: expected ${KINDS[this.#kind!]}`;
    return new DataError(
      this.#settings.required
        ? `${start}, found ${KINDS[found]}. Convert the column.`
        : `${start}, as at ${this.locate(this.#firstRow)}, found ${show(cell)}. ` +
          `Give the column one type, or pass --categorical ${show(this.name)}.`,
    );
  }
}

/** A copy, as float32 if that loses nothing. */
function narrowest(values: Float64Array): Float32Array | Float64Array {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Math.fround(value) !== value && value === value) return values.slice();
  }
  return new Float32Array(values);
}

/** Call it before each batch is yielded. All columns that were misread cost one restart together. */
export function checkKinds(encoders: readonly CellEncoder[], atEnd: boolean): void {
  const misled = encoders.filter((encoder) => encoder.misled(atEnd));
  if (misled.length > 0) throw new Retype(new Map(misled.map(({ name }) => [name, "category"])));
  if (atEnd) { for (const encoder of encoders) encoder.checkAtEnd(); }
}

/** For a column whose values are neither numbers, dates nor text. */
export function unusableColumn(place: string, name: string, found: string, fix = ""): DataError {
  return new DataError(
    `${place}, column ${show(name)}: expected numbers, dates or text, found ${found}. ` +
      `Flatten or convert the column, or pass --ignore ${show(name)}.${fix}`,
  );
}
