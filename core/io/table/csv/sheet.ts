import { missingTest, type ParsedKind, parseWrittenNumber } from "../../../table/cell_text.ts";
import type { TextOptions } from "../../../table/text_options.ts";
import type { Source } from "../source/source.ts";
import type { Layout } from "./layout.ts";
import { dateNotation, type Notation, numberNotation } from "./notation.ts";
import { csvRows, type PlainNumbers, type Rows, Scanner, type Spelling } from "./rows.ts";

/** What the columns of one file share. */
export class Sheet {
  readonly scanner: Scanner;
  readonly notations: Readonly<Record<ParsedKind, Notation>>;
  readonly isMissing: (text: string) => boolean;
  /** Such as -999, which the kernel takes for a number like any other. */
  readonly missingNumbers: readonly number[];

  constructor(readonly source: Source, readonly layout: Layout, options: TextOptions) {
    this.scanner = new Scanner(source.path);
    this.notations = {
      number: numberNotation(options, layout.delimiter),
      date: dateNotation(options),
    };
    this.isMissing = missingTest(options.missing);
    this.missingNumbers = (options.missing ?? [])
      .map((text) => parseWrittenNumber(text.trim(), options.decimal ?? "."))
      .filter((value) => !Number.isNaN(value));
  }

  /** The cells that can be left to the kernel, given what is known of the decimal mark. */
  get plainNumbers(): PlainNumbers {
    const { way } = this.notations.number;
    return way === undefined ? "whole" : way === "." ? "point" : "comma";
  }

  /** A pass over the file, which may run while another is under way. */
  rows(): AsyncGenerator<Rows> {
    return csvRows(this.source, this.layout);
  }

  /** The same, with the rows that fall to other workers. */
  allRows(): AsyncGenerator<Rows> {
    return csvRows(this.source.whole ?? this.source, this.layout);
  }

  /** The cells of a column that are neither missing nor among the plain `numbers`. */
  spellings(rows: Rows, position: number, numbers: PlainNumbers = "none"): Spelling[] {
    return this.scanner.scan(rows, position, numbers).spellings
      .filter(({ text }) => !this.isMissing(text));
  }

  place(line: number): string {
    return `${this.source.path}, line ${line}`;
  }
}
