import type { ColumnKind } from "../../data/table.ts";
import { isCode, type ParsedKind, readable, resembles } from "./cell_text.ts";
import type { Spelling } from "./csv_scan.ts";

/** Distinct values are counted up to here, so that a tally takes bounded memory. */
const MOST_DISTINCT = 1024;
const COMPARED_CHARACTERS = 64;

interface Share {
  cells: number;
  readonly distinct: Set<string>;
}

/**
 * Decides the kind of a column from all its cells, in whatever order they come.
 *
 * A code such as 007 makes it categories. Otherwise it is meant as numbers or dates if half of its
 * cells look so, or most of its distinct values: prices among a majority of "?" are still prices.
 */
export class Tally {
  #hasCode = false;
  readonly #shares: Record<ColumnKind, Share> = {
    number: { cells: 0, distinct: new Set() },
    date: { cells: 0, distinct: new Set() },
    category: { cells: 0, distinct: new Set() },
  };
  /** The first cell that no option would make a value of the kind. */
  readonly strays: Partial<Record<ParsedKind, Spelling>> = {};

  /** Takes the cells that are not missing. */
  add(spelling: Spelling): void {
    if (this.#hasCode) return;
    const { text, count } = spelling;
    this.#hasCode = isCode(text);
    const kind = resembles("number", text)
      ? "number"
      : resembles("date", text)
      ? "date"
      : "category";
    const share = this.#shares[kind];
    share.cells += count;
    if (share.distinct.size < MOST_DISTINCT) share.distinct.add(text.slice(0, COMPARED_CHARACTERS));
    if (!this.strays.number && !readable("number", text)) this.strays.number = spelling;
    if (!this.strays.date && !readable("date", text)) this.strays.date = spelling;
  }

  /** Undefined without cells. */
  get kind(): ColumnKind | undefined {
    if (this.#hasCode) return "category";
    const shares = Object.values(this.#shares);
    const cells = shares.reduce((sum, share) => sum + share.cells, 0);
    const distinct = shares.reduce((sum, share) => sum + share.distinct.size, 0);
    if (cells === 0) return undefined;
    return (["date", "number"] as const).find((kind) => {
      const share = this.#shares[kind];
      return share.cells * 2 >= cells || share.distinct.size * 2 > distinct;
    }) ?? "category";
  }
}
