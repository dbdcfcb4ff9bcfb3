/** What the cells of a file show about its decimal mark and the order of its dates. */
import { show } from "../../../base/text.ts";
import { parseWrittenNumber } from "../../../table/cell_text.ts";
import { DATE_ORDERS, type DateOrder, parseDate, parseDateIn } from "../../../table/date_text.ts";
import { DECIMAL_MARKS, type DecimalMark, type TextOptions } from "../../../table/text_options.ts";
import type { Spelling } from "./rows.ts";

/** A cell that can be read in one way only, and so shows how the file is written. */
interface Witness extends Spelling {
  readonly column: string;
}

/** The ways to write one kind of value. */
interface Ways<Way extends string> {
  readonly flag: string;
  readonly all: readonly Way[];
  /** NaN for text that is not a value when read this way. */
  parse(text: string, way: Way): number;
  /** NaN for all but the text that every way reads alike. */
  parsePlain(text: string): number;
  /** The way that text is taken to show, though others would read it too. */
  usual(text: string): Way | undefined;
  /** The same way as in "expected …". */
  describe(way: Way): string;
  spell(value: number): string;
}

/**
 * A file writes each kind of value one way. The first witness settles it, and any cell that
 * disagrees is an error, so the order of rows cannot change what is read.
 */
export class Notation<Way extends string = string> {
  witness: Witness | undefined;
  /** True once the whole file has been looked through for a witness. */
  searched = false;

  constructor(private readonly ways: Ways<Way>, public way: Way | undefined) {}

  get open(): boolean {
    return this.way === undefined && !this.searched;
  }

  /** NaN for text that is no value, that is written another way, or that nothing has settled. */
  parse(text: string): number {
    const { ways, way } = this;
    if (way !== undefined) {
      return this.witness && (ways.usual(text) ?? way) !== way ? NaN : ways.parse(text, way);
    }
    const plain = ways.parsePlain(text);
    if (!Number.isNaN(plain)) return plain;
    // 05/05/2024 needs no witness. Text with a single reading is one, and waits to be found.
    const values = this.readings(text).map((it) => ways.parse(text, it));
    return values.length > 1 && values.every((value) => value === values[0]) ? values[0] : NaN;
  }

  /** The ways in which `text` is a value. */
  readings(text: string): Way[] {
    const usual = this.ways.usual(text);
    return (usual && !Number.isNaN(this.ways.parse(text, usual)) ? [usual] : this.ways.all)
      .filter((way) => !Number.isNaN(this.ways.parse(text, way)));
  }

  /** Settles the way if `cell` shows it. */
  learn(cell: Spelling, column: string): boolean {
    const readings = this.readings(cell.text);
    if (readings.length === 1) [this.way, this.witness] = [readings[0], { ...cell, column }];
    return readings.length === 1;
  }

  /** The cause and the way out, for text that `parse` refuses though some way reads it. */
  explain(text: string): string {
    const { ways, way, witness } = this;
    if (way === undefined) {
      const choices = this.readings(text).map((it) =>
        `${ways.flag} ${it.length > 1 ? it : show(it)} for ${ways.spell(ways.parse(text, it))}`
      );
      return `${show(text)} is ambiguous, and no other cell settles it. Pass ${
        choices.join(" or ")
      }.`;
    }
    const reason = witness
      ? `like ${show(witness.text)} on line ${witness.line}, column ${show(witness.column)}`
      : `as ${ways.flag} says`;
    return `expected ${ways.describe(way)}, ${reason}, found ${show(text)}. ` +
      `Write them all one way, or ${witness ? "pass" : "change"} ${ways.flag}.`;
  }
}

export function numberNotation({ decimal }: TextOptions, delimiter: string): Notation<DecimalMark> {
  return new Notation<DecimalMark>({
    flag: "--decimal",
    all: DECIMAL_MARKS,
    parse: parseWrittenNumber,
    parsePlain: (text) => /[.,]/.test(text) ? NaN : parseWrittenNumber(text, "."),
    // Semicolons are the sign of a locale where 1.234 may be a thousand and more.
    usual: (text) => delimiter !== ";" && /^[+-]?\d+\.\d{3}$/.test(text) ? "." : undefined,
    describe: (mark) => `a number with a decimal ${mark === "." ? "point" : "comma"}`,
    spell: String,
  }, decimal);
}

const FIRST_FIELDS = { dmy: "day", mdy: "month", ymd: "year" } as const;

export function dateNotation({ dateOrder }: TextOptions): Notation<DateOrder> {
  return new Notation<DateOrder>({
    flag: "--date-order",
    all: DATE_ORDERS,
    parse: parseDateIn,
    parsePlain: parseDate,
    // Those who write 01.02.2024 put the day first.
    usual: (text) => /^\d\d?\. ?(0?[1-9]|1[0-2])\. ?\d{4}/.test(text) ? "dmy" : undefined,
    describe: (order) => `a date with the ${FIRST_FIELDS[order]} first`,
    spell: (time) => new Date(time).toISOString().slice(0, 10),
  }, dateOrder);
}
