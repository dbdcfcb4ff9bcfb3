/** What the user hears of a column: why it cannot be read, or what has been chosen for it. */
import type { DataCode, WarningCode } from "../base/error_codes.ts";
import { DataError, inform, messageOf, warn, type WarningHandler } from "../base/errors.ts";
import { Place } from "../base/place.ts";
import { count, show, showList } from "../base/text.ts";
import type { OptionSpeller, Wording } from "../base/wording.ts";
import type { ParsedKind } from "./cell_text.ts";
import { secondsOf } from "./duration_text.ts";
import { lacksUnit, type Verdict } from "./kind_rule.ts";
import { isIdentifierName } from "./names.ts";
import type { Expectation } from "./table.ts";
import { cellsOf, distinctOf, MOST_EXAMPLES, type Tally } from "./tally.ts";

const EXPECTED = { number: "a number", date: "a date" } as const;
const RESPELL = {
  number: "Write numbers plainly, as in -1234.5",
  date: "Write real dates as 2024-01-31 or 2024-01-31T09:30:00",
} as const;

/** For a column whose verdict has strays. `given` are the missing markers that it was read with. */
export function strayError(
  name: string,
  { shares }: Tally,
  { kind, unit, strays }: Verdict,
  expected: Expectation,
  given: readonly string[] = [],
): DataError {
  const parsed = kind as ParsedKind;
  const [form] = strays.toSorted((a, b) =>
    shares[a].order[0] - shares[b].order[0] || shares[a].order[1] - shares[b].order[1]
  );
  const { examples: [text], at } = shares[form];
  const words = strays.flatMap((it) => shares[it].examples);
  const others = cellsOf(strays.map((it) => shares[it])) - 1;
  const wanted = unit && form.startsWith("number") ? `a number in ${show(unit)}` : EXPECTED[parsed];
  const forms = Object.keys(shares).filter((it) => it !== "placeholder");
  // Amounts and dates are no markers, unless one recurs, as -999 may among percentages.
  const repeated = others > 0 && distinctOf(strays.map((it) => shares[it])) === 1;
  // Text with digits is seldom one, but where the kind is fixed nothing else would help.
  const mayMark = !expected.required && words.length < MOST_EXAMPLES &&
    (repeated || !strays.some((it) => it === "number" || it === "date")) &&
    (repeated || !!expected.kind || !!expected.label || words.every((word) => !/\d/.test(word)));
  const wording: Wording = (option) => {
    const fix = form === `bad ${parsed}` ? RESPELL[parsed] : `Fix the cell${others > 0 ? "s" : ""}`;
    const way = expected.kind && !expected.inferred
      ? ""
      : `, or pass ${option("categorical", [name])}`;
    const vouching = parsed === "number" && lacksUnit(forms) && !expected.unit && !expected.required
      ? ` If all are in one unit, pass ${option("numeric", [name])}.`
      : "";
    const marking = mayMark
      ? ` If ${words.length > 1 ? "they mark" : "it marks"} a missing value, pass ${
        option("missing", [...given, ...words])
      }.`
      : "";
    const more = others > 0 ? `, and ${count(others, "more such cell")}` : "";
    return `expected ${wanted}, found ${show(text)}${more}. ${fix}${way}.${vouching}${marking}`;
  };
  return new DataError(wording, {
    code: "bad_cell",
    at: new Place(at.text, at.fields).column(name),
  });
}

export function unusableError(
  name: string,
  holds: string,
  at: Place,
  { taught, label, required }: Expectation,
): DataError {
  const needed = taught || label || required;
  return new DataError(
    (option) =>
      `expected numbers, dates or text, found ${holds}. ` +
      `Flatten or convert the column${needed ? "" : `, or pass ${option("ignore", [name])}`}.`,
    { code: "bad_column", at: at.column(name) },
  );
}

/** One error for all troubled columns, so that they can be mended in one go. */
export function joinErrors(problems: readonly DataError[]): DataError {
  if (problems.length === 1) return problems[0];
  const [{ code, file }] = problems;
  return new DataError(
    (option) =>
      `${problems.length} columns cannot be read:` +
      problems.map((problem) => `\n  ${messageOf(problem, option)}`).join(""),
    { code: code as DataCode, file, problems },
  );
}

/** What is said of all the columns that it holds for, in one line. */
export interface Remark {
  readonly code: WarningCode;
  /** Remarks that have the same topic are joined. */
  readonly topic: string;
  readonly likelyMistake?: boolean;
  wording(columns: readonly string[], option: OptionSpeller): string;
}

/** Fewer whole numbers than this are as good as categories. */
const FEWEST_QUANTITIES = 20;

/** The choices that have been made for a column whose kind nobody has given. */
export function remarksOn(name: string, tally: Tally, { kind, unit, despite }: Verdict): Remark[] {
  const { shares, quoted, lengths = [] } = tally;
  const remarks: Remark[] = [];
  const remark = (code: WarningCode, text: string, way?: string, likelyMistake?: boolean): void => {
    remarks.push({
      code,
      topic: text,
      likelyMistake,
      wording: (columns, option) =>
        way ? `${text} To change that, pass ${option(way, columns)}.` : text,
    });
  };
  if (kind !== "category" && kind && shares.placeholder) {
    remark(
      "read_as_missing",
      `${showList(shares.placeholder.examples.toSorted())} read as missing.`,
    );
  }
  if (kind === "number" && unit) remark("read_as_number", `read as numbers in ${show(unit)}.`);
  else if (kind === "number" && quoted) {
    remark("read_as_number", "text read as numbers.", "categorical");
  }
  if (despite === "codes") remark("read_as_category", "numbers and words, read as categories.");
  const all = Object.values(shares);
  const many = kind === "category" && distinctOf(all) > FEWEST_QUANTITIES;
  if (many && all.every(({ examples }) => examples.every((it) => !Number.isNaN(secondsOf(it))))) {
    return [...remarks.filter(({ code }) => code !== "read_as_category"), DURATION_REMARK];
  }
  if (many && despite === "units") {
    const text = "amounts in several units, read as categories. Convert them to one unit.";
    remark("quantity_as_text", text, undefined, true);
  }
  const quantity = despite === "quotes" && distinctOf([shares.number]) > FEWEST_QUANTITIES &&
    (lengths.length > 1 || lengths[0] < 5) && !isIdentifierName(name);
  if (quantity) {
    const text =
      "whole numbers held as text are read as categories, but these look like a quantity.";
    remark("quantity_as_text", text, "numeric", true);
  }
  return remarks;
}

const DURATION_REMARK: Remark = {
  code: "quantity_as_text",
  topic: "durations",
  likelyMistake: true,
  wording: (columns, option) =>
    `times held as text are read as categories. To read them as seconds, pass ${
      option("numeric", columns)
    }.`,
};

export const IDLE_REMARK: Remark = {
  code: "read_as_missing",
  topic: "idle",
  wording: () => "the model has numbers here, and uses none. Other values are read as missing.",
};

export const INDEX_REMARK: Remark = {
  code: "skipped_index",
  topic: "index",
  wording: (_, option) =>
    `the index of a data frame, left out. To use it, list it in ${option("features")}.`,
};

export function tell(
  remarks: readonly (readonly [string, Remark])[],
  handler: WarningHandler,
): void {
  for (const group of Map.groupBy(remarks, ([, { topic }]) => topic).values()) {
    const columns = group.map(([name]) => name);
    const [[column, { code, likelyMistake, wording }]] = group;
    (likelyMistake ? warn : inform)(
      handler,
      (option) =>
        `Column${columns.length > 1 ? "s" : ""} ${showList(columns)}: ${wording(columns, option)}`,
      { code, column: columns.length > 1 ? undefined : column },
    );
  }
}
