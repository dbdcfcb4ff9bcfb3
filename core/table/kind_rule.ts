/** The one rule that decides the kind of a column. docs/data.md states it for users. */
import type { ParsedKind } from "./cell_text.ts";
import type { ColumnKind, Expectation } from "./table.ts";
import { cellsOf, distinctOf, MOST_FORMS, type Share, type Tally } from "./tally.ts";
import { converter, isCurrency, isSymbol } from "./units.ts";

export interface Verdict {
  /** Undefined for a column without a value. */
  readonly kind?: ColumnKind;
  readonly unit?: string;
  /** The forms of cell that do not fit the kind. Any makes the column an error. */
  readonly strays: readonly string[];
  /** Why a column that is mostly numbers is categories. */
  readonly despite?: "codes" | "units" | "quotes";
}

/** Up to this many distinct whole numbers may be the levels of a scale: 1, 2, "3+". */
const FEW_LEVELS = 16;

export function judge(tally: Tally, expected: Expectation): Verdict {
  const { shares } = tally;
  const forms = Object.keys(shares).filter((form) => form !== "placeholder");
  const { unit, fitting } = numberForms(tally, expected);
  const fits = { number: fitting, date: ["date"] };
  const verdictOf = (kind: ParsedKind): Verdict => ({
    kind,
    unit: kind === "number" && unit ? unit : undefined,
    strays: forms.filter((form) => !fits[kind].includes(form)),
  });
  const categories = (despite?: Verdict["despite"]): Verdict => ({
    kind: "category",
    strays: [],
    despite,
  });
  if (expected.kind) return expected.kind === "category" ? categories() : verdictOf(expected.kind);
  if (forms.length === 0) return { strays: [] };
  if (expected.ids && tally.quoted) return categories();
  if (tally.padded || forms.length >= MOST_FORMS) return categories();

  const of = (some: readonly string[]): Share[] => some.flatMap((form) => shares[form] ?? []);
  const meantAs = (
    kind: ParsedKind,
  ): string[] => [
    ...fits[kind],
    `bad ${kind}`,
    ...kind === "number" ? forms.filter(hasSymbol) : [],
  ];
  const othersThan = (kind: ParsedKind): string[] =>
    forms.filter((form) => !meantAs(kind).includes(form));
  // Prices among a majority of "unknown" are still prices.
  const kind = (["date", "number"] as const).find((kind) => {
    const [own, others] = [of([...new Set(meantAs(kind))]), of(othersThan(kind))];
    return cellsOf(own) >= cellsOf(others) || distinctOf(own) > distinctOf(others);
  });
  if (!kind) return categories(mixesUnits(forms) ? "units" : undefined);
  if (kind === "number" && !tally.amounts && !unit) return categories("quotes");

  const verdict = verdictOf(kind);
  const others = othersThan(kind);
  const whole = kind === "number" && !tally.fraction;
  const few = whole && distinctOf(of(forms)) <= FEW_LEVELS && !forms.some(hasSymbol);
  // "2 rooms" beside "studio" is a level, and a label of "1 star" to "5 stars" is classes.
  // Capitals, as in 2WD and 4WD, are as likely part of a name.
  const named = others.length > 0 || expected.label || /^\p{Lu}+$/u.test(unit);
  if (few && unit && named) return categories();
  if (others.length === 0) return verdict;
  if (!areNoSlips(of(others), shares.code, cellsOf(of(forms)), whole, few)) return verdict;
  if (few || !mixesUnits(forms)) return categories("codes");
  // Where only some cells name the unit, the caller can say that it holds for all.
  return lacksUnit(forms) ? verdict : categories("units");
}

/** A slip is rare, or is one word that stands for a missing value. Codes and levels are neither. */
function areNoSlips(
  others: readonly Share[],
  codes: Share | undefined,
  cells: number,
  whole: boolean,
  few: boolean,
): boolean {
  const [count, distinct] = [cellsOf(others), distinctOf(others)];
  if (count >= cells / 4 && distinct >= 3) return true;
  if (few && count >= Math.max(5, cells / 20)) return true;
  return whole && !!codes && (codes.cells >= cells / 5 || distinctOf([codes]) >= 10);
}

/** The unit of a column, and the forms of number that it takes. */
function numberForms(
  { shares }: Tally,
  { unit: taught, anyUnit }: Expectation,
): { unit: string; fitting: string[] } {
  const forms = Object.keys(shares).filter((form) => form.startsWith("number")).sort();
  if (taught) {
    return { unit: taught, fitting: forms.filter((form) => converter(unitIn(form), taught)) };
  }
  const commonest = (some: readonly string[]): string | undefined =>
    some.toSorted((a, b) => shares[b].cells - shares[a].cells)[0];
  const unit = unitIn(commonest(forms.filter(unitIn)) ?? "");
  // $5 and 7 are on one scale. 5% and 0.07 may not be.
  if (unit && (anyUnit || isCurrency(unit))) return { unit, fitting: ["number", `number ${unit}`] };
  const form = commonest(forms) ?? "number";
  return { unit: unitIn(form), fitting: [form] };
}

/** The unit in a form of number. Empty for any other form. */
export function unitIn(form: string): string {
  return form.startsWith("number ") ? form.slice("number ".length) : "";
}

function hasSymbol(form: string): boolean {
  return isSymbol(unitIn(form));
}

function mixesUnits(forms: readonly string[]): boolean {
  return forms.every((form) => form.startsWith("number"));
}

/** Whether the cells are numbers with one unit and numbers without it, and nothing else. */
export function lacksUnit(forms: readonly string[]): boolean {
  return forms.length === 2 && forms.includes("number") && mixesUnits(forms);
}
