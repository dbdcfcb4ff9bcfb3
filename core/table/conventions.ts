/** How a table writes its values. A model keeps them, to read later tables the same way. */
import { isBoolean, isMissing, missingTest, type ParsedKind } from "./cell_text.ts";
import { parseDateIn } from "./date_text.ts";
import { parseWrittenNumber } from "./number_text.ts";
import type { Conventions } from "./text_options.ts";

/** Those of a table with both parts. Undefined where there is nothing to say. */
export function joinConventions(a: Conventions = {}, b: Conventions = {}): Conventions | undefined {
  const agreed = <T>(x: T | null | undefined, y: T | null | undefined): T | null | undefined =>
    x === undefined ? y : y === undefined || x === y ? x : null;
  const joined = {
    missing: a.missing ?? b.missing,
    decimal: agreed(a.decimal, b.decimal),
    dateOrder: agreed(a.dateOrder, b.dateOrder),
  };
  return Object.values(joined).some((it) => it !== undefined) ? joined : undefined;
}

/** The markers that are values, such as -999 or 9999-12-31. They are missing however they are stored. */
export function missingValues(
  kind: ParsedKind,
  { missing = [], decimal, dateOrder }: Conventions = {},
): number[] {
  return missing.map((text) =>
    kind === "date"
      ? parseDateIn(text.trim(), dateOrder ?? undefined)
      : numberIn(text.trim(), decimal)
  ).filter((value) => !Number.isNaN(value));
}

/** A marker is typed as the caller writes numbers, which need not be as the table does. */
function numberIn(text: string, decimal: Conventions["decimal"]): number {
  // A marker "false" must not erase every 0.
  if (isBoolean(text)) return NaN;
  const own = parseWrittenNumber(text, decimal ?? ".");
  return Number.isNaN(own) ? parseWrittenNumber(text, decimal === "," ? "." : ",") : own;
}

/** The markers of both; and the notation of `own`, where it has one. */
export function addConventions(
  own: Conventions = {},
  later: Conventions = {},
): Conventions | undefined {
  return joinConventions({
    missing: own.missing && later.missing
      ? [...new Set([...own.missing, ...later.missing])]
      : own.missing ?? later.missing,
    decimal: own.decimal ?? later.decimal,
    dateOrder: own.dateOrder ?? later.dateOrder,
  });
}

/** Tells the missing cells of a table, given the markers that its reader or its model names. */
export class MissingMarkers {
  readonly #values: Readonly<Record<ParsedKind, readonly number[]>>;
  readonly #isGiven: (text: string) => boolean;

  constructor(private readonly conventions: Conventions = {}) {
    this.#values = {
      number: missingValues("number", conventions),
      date: missingValues("date", conventions),
    };
    this.#isGiven = missingTest(conventions.missing ?? []);
  }

  get hasNumbers(): boolean {
    return this.#values.number.length > 0;
  }

  /** Among numbers and dates, where "NA" can mean nothing else. Takes trimmed text. */
  amongValues(text: string): boolean {
    return isMissing(text) || this.#isNamed(text);
  }

  /** A source that is not `textual` has a null of its own, so its "NA" is Namibia. */
  amongText(text: string, textual: boolean): boolean {
    return textual && !this.conventions.missing ? isMissing(text) : this.#isNamed(text);
  }

  /** Replaces the values that are markers by NaN. */
  erase(kind: ParsedKind, values: Float32Array | Float64Array): void {
    for (const number of this.#values[kind]) {
      const single = kind === "number" ? Math.fround(number) : number;
      for (let row = 0; row < values.length; row++) {
        if (values[row] === number || values[row] === single) values[row] = NaN;
      }
    }
  }

  #isNamed(text: string): boolean {
    return this.#isGiven(text) ||
      (this.hasNumbers && this.#values.number.includes(numberIn(text, this.conventions.decimal)));
  }
}
