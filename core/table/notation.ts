/** What the cells of a source show about its decimal mark and the order of its dates. */
import { DataError } from "../base/errors.ts";
import type { Place } from "../base/place.ts";
import { show } from "../base/text.ts";
import type { OptionSpeller } from "../base/wording.ts";
import { parseDate, parseDateIn } from "./date_text.ts";
import { parseWrittenNumber } from "./number_text.ts";
import type { PlainNumbers } from "./raw_table.ts";
import { DATE_ORDERS, type DateOrder } from "./spelled_date.ts";
import {
  type Conventions,
  DECIMAL_MARKS,
  type DecimalMark,
  type ValueOptions,
} from "./text_options.ts";

/** The ways to write one kind of value. */
interface Ways<Way extends string> {
  readonly option: "decimal" | "dateOrder";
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

/** A cell that can be read in one way only, and so shows how the source is written. */
interface Witness {
  readonly text: string;
  readonly at: Place;
}

/**
 * A source writes each kind of value one way. The first witness settles it, and any cell that
 * disagrees is an error, so the order of rows cannot change what is read.
 */
export class Notation<Way extends string = string> {
  way: Way | undefined;
  /** What has settled the way. */
  #reason: "option" | "model" | Witness | undefined;
  #searched = false;

  /** `fallback` is the model's way, for a source without a witness. */
  constructor(private readonly ways: Ways<Way>, given?: Way, private readonly fallback?: Way) {
    if (given !== undefined) [this.way, this.#reason] = [given, "option"];
  }

  /** The column whose cell has settled the way. */
  get witness(): string | undefined {
    return typeof this.#reason === "object" ? this.#reason.at.fields.column : undefined;
  }

  /** Whether the source has to be searched for a witness before `text` can be read. */
  awaits(text: string): boolean {
    return this.way === undefined && !this.#searched && Number.isNaN(this.parse(text));
  }

  /** Settles the way if the cell shows it. */
  learn(text: string, at: () => Place): boolean {
    const readings = this.#readings(text);
    if (readings.length === 1) [this.way, this.#reason] = [readings[0], { text, at: at() }];
    return readings.length === 1;
  }

  /** Ends the search for a witness. */
  close(): this {
    this.#searched = true;
    if (this.way === undefined && this.fallback) {
      [this.way, this.#reason] = [this.fallback, "model"];
    }
    return this;
  }

  /** NaN for text that is no value, that is written another way, or that nothing has settled. */
  parse(text: string): number {
    const { ways, way } = this;
    if (way !== undefined) {
      const contrary = this.#reason !== "option" && (ways.usual(text) ?? way) !== way;
      return contrary ? NaN : ways.parse(text, way);
    }
    const plain = ways.parsePlain(text);
    if (!Number.isNaN(plain)) return plain;
    // 05/05/2024 needs no witness. Text with a single reading is one, and waits to be found.
    const values = this.#readings(text).map((it) => ways.parse(text, it));
    return values.length > 1 && values.every((value) => value === values[0]) ? values[0] : NaN;
  }

  /** For text that `parse` refuses, though some way reads it. */
  error(text: string, at: Place): DataError {
    const { way } = this;
    return way === undefined
      ? new DataError((option) => this.#ambiguity(text, option), { code: "ambiguous", at })
      : new DataError((option) => this.#conflict(text, way, option), { code: "bad_cell", at });
  }

  #ambiguity(text: string, option: OptionSpeller): string {
    const { ways } = this;
    const choices = this.#readings(text).map((it) =>
      `${option(ways.option, it)} for ${ways.spell(ways.parse(text, it))}`
    );
    return `${show(text)} is ambiguous, and no other cell settles it. Pass ${
      choices.join(" or ")
    }.`;
  }

  #conflict(text: string, way: Way, option: OptionSpeller): string {
    const { ways } = this;
    const reason = this.#reason;
    const [because, witness] = typeof reason === "object"
      ? [`like ${show(reason.text)} ${nearby(reason.at)}`, reason.text]
      : [
        reason === "model" ? "as in the model's training data" : `as ${option(ways.option)} says`,
        text,
      ];
    // No option helps where each way fails on one of the two cells.
    const mending = this.#readings(text).find((it) => !Number.isNaN(ways.parse(witness, it)));
    const other = mending
      ? `, or pass ${option(ways.option, mending)} if that is how all are written`
      : "";
    return `expected ${ways.describe(way)}, ${because}, found ${
      show(text)
    }. Write them all one way${other}.`;
  }

  /** The ways in which `text` is a value. */
  #readings(text: string): Way[] {
    const usual = this.ways.usual(text);
    return (usual && !Number.isNaN(this.ways.parse(text, usual)) ? [usual] : this.ways.all)
      .filter((way) => !Number.isNaN(this.ways.parse(text, way)));
  }
}

/** A place in the source that the message has already named. */
function nearby({ fields: { line, row, column } }: Place): string {
  return `${line === undefined ? `in row ${row}` : `on line ${line}`}, column ${show(column)}`;
}

const FIRST_FIELDS = { dmy: "day", mdy: "month", ymd: "year" } as const;

const DATES: Ways<DateOrder> = {
  option: "dateOrder",
  all: DATE_ORDERS,
  parse: parseDateIn,
  parsePlain: parseDate,
  // Those who write 01.02.2024 put the day first.
  usual: (text) => /^\d\d?\. ?(0?[1-9]|1[0-2])\. ?\d{4}/.test(text) ? "dmy" : undefined,
  describe: (order) => `a date with the ${FIRST_FIELDS[order]} first`,
  spell: (time) => new Date(time).toISOString().slice(0, 10),
};

const NUMBERS: Ways<DecimalMark> = {
  option: "decimal",
  all: DECIMAL_MARKS,
  parse: parseWrittenNumber,
  parsePlain: (text) => /[.,]/.test(text) ? NaN : parseWrittenNumber(text, "."),
  usual: (text) => /^[+-]?\d+\.\d{3}$/.test(text) ? "." : undefined,
  describe: (mark) => `a number with a decimal ${mark === "." ? "point" : "comma"}`,
  spell: String,
};

/** What the columns of one source share. */
export class Notations {
  readonly number: Notation<DecimalMark>;
  readonly date: Notation<DateOrder>;
  /** A decimal point is worth recording only where a later table might leave it in doubt. */
  #pointInDoubt: boolean;

  /** `taught` is what a model has recorded. */
  constructor(given: ValueOptions, taught: Conventions = {}, delimiter?: string) {
    // Semicolons are the sign of a locale where 1.234 may be a thousand and more.
    const commas = delimiter === ";" || taught.decimal === ",";
    const numbers = commas ? { ...NUMBERS, usual: () => undefined } : NUMBERS;
    this.number = new Notation(numbers, given.decimal, taught.decimal ?? undefined);
    this.date = new Notation(DATES, given.dateOrder, taught.dateOrder ?? undefined);
    // Most numbers show their mark, but one mistyped date must not turn all the others around.
    if (taught.dateOrder) this.date.close();
    this.#pointInDoubt = commas || given.decimal !== undefined;
  }

  /** The cells that a scan may read by itself, given what is known of the decimal mark. */
  get plainNumbers(): PlainNumbers {
    const { way } = this.number;
    return way === undefined ? "whole" : way === "." ? "point" : "comma";
  }

  get conventions(): Conventions {
    const { number, date } = this;
    const decimal = number.way === "," || this.#pointInDoubt ? number.way : undefined;
    return { decimal, dateOrder: date.way };
  }

  parseNumber(digits: string): number {
    this.#pointInDoubt ||= digits.includes(",");
    return this.number.parse(digits);
  }
}
