/** What the first cells of a file look like, which is all that finding its layout needs. */
import { isCode, isMissing, isPlaceholder, resembles } from "../../table/cell_text.ts";

/** A row near the top of a file or a sheet. */
export interface Line {
  readonly line: number;
  readonly width: number;
  cell(position: number): string;
}

export type GapTest = (text: string) => boolean;

/** Enough to judge by, so that a very wide file costs no more than others. */
const JUDGED_COLUMNS = 256;

const TIME_OF_DAY = /^\d\d?:\d\d(:\d\d([.,]\d+)?)?$/;
const WITH_UNIT = /^[-+−]?\d[\d.,]*\s?([\p{L}°][\p{L}/²³.]{0,11})$/u;

/** True for a cell that says nothing about its column: a missing value, `?` or `#DIV/0!`. */
export function gapTest(missing: readonly string[] | undefined): GapTest {
  const given = new Set(missing?.map((text) => text.trim()));
  return (text) => isMissing(text) || isPlaceholder(text) || given.has(text);
}

/** Undefined for a word. */
export function shapeOf(text: string): "number" | "date" | "time" | undefined {
  if (isCode(text) || resembles("number", text)) return "number";
  if (TIME_OF_DAY.test(text)) return "time";
  return resembles("date", text) ? "date" : undefined;
}

/** "min" of "5.0 min". Only its column tells such a cell from a name such as "2B". */
export function unitOf(text: string): string | undefined {
  return WITH_UNIT.exec(text)?.[1];
}

export function cellsOf({ width, cell }: Line): string[] {
  return Array.from({ length: Math.min(width, JUDGED_COLUMNS) }, (_, position) => cell(position));
}

/** The cells at a position, without gaps. */
export function columnOf(lines: readonly Line[], position: number, isGap: GapTest): string[] {
  return lines.filter(({ width }) => position < width).map(({ cell }) => cell(position))
    .filter((text) => !isGap(text));
}

/** What `traitOf` gives for more than half of the items, if there is such a thing. */
export function mostCommon<T, Trait>(
  items: readonly T[],
  traitOf: (item: T) => Trait,
): Trait | undefined {
  for (const [trait, group] of Map.groupBy(items, traitOf)) {
    if (2 * group.length > items.length) return trait;
  }
}
