/** The one way from the cells of any source to a column. */
import type { DataError } from "../base/errors.ts";
import { Place } from "../base/place.ts";
import { type CellForm, durationForm, formOf, isBoolean, type ParsedKind } from "./cell_text.ts";
import { unusableError } from "./column_messages.ts";
import type { MissingMarkers } from "./conventions.ts";
import { Dictionary } from "./dictionary.ts";
import { judge } from "./kind_rule.ts";
import type { Notations } from "./notation.ts";
import { amountOf, parseNumber } from "./number_text.ts";
import type { RawColumn, Scan } from "./raw_table.ts";
import type { Column, ColumnKind, Expectation } from "./table.ts";
import { type BatchPlace, type Tally, tallyPlain, tallyText } from "./tally.ts";
import { converter, isTime } from "./units.ts";

/** What the columns of one batch share. */
export interface BatchContext extends BatchPlace {
  readonly rows: number;
  readonly source: string;
  readonly notations: Notations;
  readonly markers: MissingMarkers;
}

/**
 * Builds one column, a batch at a time.
 *
 * Unless the kind is given, the first cells suggest it. They decide nothing: every cell is tallied,
 * and a table whose first cells have misled is read again with the kinds that all of them show.
 */
export class ColumnBuilder {
  readonly tally: Tally = { shares: Object.create(null) };
  /** Undefined until there is a value. */
  kind: ColumnKind | undefined;
  /** False once a cell has not fitted. What has been built is then void. */
  sound = true;
  /** What is wrong with the column, whatever its other cells may be. */
  problem: DataError | undefined;
  /** That of the first batch whose source declares one. */
  #storedUnit: string | undefined;
  #unit: string | undefined;

  constructor(readonly name: string, readonly expected: Expectation) {
    this.kind = expected.kind;
  }

  /** Pauses, with the kind in question, where the source has to be searched for its notation. */
  *build(column: RawColumn, context: BatchContext): Generator<ParsedKind, Column, void> {
    const { name } = this;
    if (column.unusable) {
      const { holds, at = Place.file(context.source) } = column.unusable;
      this.#refuse(() => unusableError(name, holds, at, this.expected));
      return { kind: "number", name, values: new Float32Array(context.rows).fill(NaN) };
    }
    if (this.expected.kind === "category") {
      return this.#categories(column, column.scan("none"), context);
    }
    if (column.held && (this.kind ?? "number") === "number" && !context.markers.hasNumbers) {
      return { kind: "number", name, values: column.held };
    }

    const spelled = this.kind === "category" || (this.kind === "date" && column.textual);
    const scan = column.scan(spelled ? "none" : context.notations.plainNumbers);
    const cells = this.#tally(column, scan, context);
    // Plain values of the column's own kind cannot change a verdict.
    const open = !this.kind ||
      (this.kind !== "category" && (cells.length > 0 || scan.plain !== this.kind || this.#unit));
    if (open) {
      const { kind, unit, strays } = judge(this.tally, this.expected);
      [this.kind, this.#unit] = [this.kind ?? kind, unit];
      if ((kind !== this.kind || strays.length > 0) && !this.expected.idle) this.sound = false;
    }
    if (this.kind === "number" || this.kind === "date") {
      return yield* this.#values(this.kind, column, scan, cells, context);
    }
    return this.#categories(column, spelled ? scan : column.scan("none"), context);
  }

  /** Whether a cell of this batch has settled the notation of `kind`. */
  search(kind: ParsedKind, column: RawColumn, context: BatchContext): boolean {
    if (column.unusable || (this.kind ?? kind) !== kind) return false;
    const { notations, markers, locate } = context;
    const scan = column.scan("whole");
    // A number among words shows nothing.
    const trial = this.kind ? undefined : new ColumnBuilder(this.name, this.expected);
    if (
      trial &&
      (trial.#tally(column, scan, context), judge(trial.tally, this.expected).kind !== kind)
    ) {
      return false;
    }
    return scan.spellings.some(({ text: raw, row, typed }) => {
      const text = raw.trim();
      if (typed || markers.amongValues(text)) return false;
      const written = kind === "number" ? amountOf(text)?.digits : text;
      return written !== undefined &&
        notations[kind].learn(written, () => locate(row).column(this.name));
    });
  }

  /** The form of each spelling. Undefined for one that is missing. */
  #tally(column: RawColumn, scan: Scan, context: BatchContext): (CellForm | undefined)[] {
    const { tally, expected: { unit, anyUnit, taught } } = this;
    const timed = unit ? isTime(unit) : anyUnit && !taught;
    if (scan.plain) context.markers.erase(scan.plain, scan.values);
    // The source has counted the markers too.
    tallyPlain(tally, context.markers.hasNumbers ? { ...scan, counted: undefined } : scan, context);
    return scan.spellings.map((spelling) => {
      const text = spelling.text.trim();
      if (context.markers.amongValues(text)) return undefined;
      const cell = (timed ? durationForm(text) : undefined) ?? formOf(text);
      tallyText(tally, spelling, text, cell, !!(column.textual || spelling.typed), context);
      return cell;
    });
  }

  *#values(
    kind: ParsedKind,
    column: RawColumn,
    { values, lasting, plain, codes, spellings }: Scan,
    cells: readonly (CellForm | undefined)[],
    { notations, markers, locate }: BatchContext,
  ): Generator<ParsedKind, Column, void> {
    const { name } = this;
    if (plain && plain !== kind) values.fill(NaN);
    const hasPlain = spellings.length === 0 || values.some((value) => value === value);
    const parsed = new Float64Array(spellings.length).fill(NaN);
    let marked: Map<string, number> | undefined;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      const { text, count, row, typed } = spellings[i];
      if (text && (!cell || cell.form === "placeholder")) (marked ??= new Map()).set(text, count);
      if (cell?.form !== kind) continue;
      const written = cell.form === "number" ? cell.digits : text.trim();
      let value = cell.form === "date"
        ? cell.time
        : typed || cell.computed
        ? parseNumber(written)
        : NaN;
      if (Number.isNaN(value)) {
        if (notations[kind].awaits(written)) yield kind;
        value = kind === "number" ? notations.parseNumber(written) : notations.date.parse(written);
        if (Number.isNaN(value)) {
          this.#refuse(() => notations[kind].error(written, locate(row).column(name)));
        }
      }
      parsed[i] = cell.form === "number"
        ? converter(cell.unit, this.#unit ?? "")?.(cell.sign * value) ?? NaN
        : value;
    }
    markers.erase(kind, parsed);
    fillIn(values, codes, parsed);
    if (kind === "date") {
      const kept = lasting && values instanceof Float64Array;
      return { kind, name, values: kept ? values : new Float64Array(values), marked };
    }

    const booleans = !hasPlain && cells.some(Boolean) &&
      spellings.every(({ text }, i) => cells[i]?.form !== "number" || isBoolean(text.trim()));
    const unit = column.unit ? this.#convert(values, column.unit) : this.#unit;
    return { kind, name, values: narrowest(values, lasting), booleans, unit, marked };
  }

  /** Brings stored durations to the unit of the model, or of the first file. Returns their unit. */
  #convert(values: Scan["values"], stored: string): string {
    const unit = this.expected.unit ?? (this.#storedUnit ??= stored);
    const convert = converter(stored, unit);
    if (!convert) return stored;
    for (let row = 0; unit !== stored && row < values.length; row++) {
      values[row] = convert(values[row]);
    }
    return unit;
  }

  /** Every text is kept as it stands, since only a model can tell whether it knows "NA" or " a". */
  #categories(
    { textual = false }: RawColumn,
    scan: Scan,
    { markers, rows: length }: BatchContext,
  ): Column {
    const { name, kind } = this;
    const { codes, spellings } = scan;
    const dictionary = new Dictionary(name);
    const ofSpelling = spellings.map(({ text }) => dictionary.code(text));
    const values = new Float32Array(length).fill(NaN);
    fillIn(values, codes, ofSpelling);
    if (textual && spellings.reduce((sum, { count }) => sum + count, 0) < length) {
      const empty = dictionary.code("");
      for (let row = 0; row < length; row++) if (!codes[row]) values[row] = empty;
    } else if (!kind && spellings.length === 0) return { kind: "number", name, values };
    const column = dictionary.finish(values);
    const gaps = column.categories.filter((text) => markers.amongText(text.trim(), textual));
    return { ...column, gaps, blank: !kind };
  }

  #refuse(error: () => DataError): void {
    if (this.expected.idle) return;
    this.problem ??= error();
    this.sound = false;
  }
}

/** Gives each row that has a spelling the value of that spelling. */
function fillIn(values: Scan["values"], codes: Uint32Array, ofSpelling: ArrayLike<number>): void {
  if (ofSpelling.length === 0) return;
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] !== 0) values[row] = ofSpelling[codes[row] - 1];
  }
}

/** Values that a column can keep, as float32 if that loses nothing. */
function narrowest(values: Scan["values"], lasting = false): Scan["values"] {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Math.fround(value) !== value && value === value) return lasting ? values : values.slice();
  }
  return new Float32Array(values);
}
