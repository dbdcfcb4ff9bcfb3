import type { Whereabouts } from "../../ffi/error.ts";
import { show } from "./text.ts";

/** Where a problem lies: in words for its message, and as fields for programs. */
export class Place {
  /** Takes the words and the fields. */
  constructor(private readonly text: string, readonly fields: Whereabouts = {}) {}

  /** A whole file. */
  static file(file: string): Place {
    return new Place(file, { file });
  }

  /** A line of a text file, from 1. */
  static line(file: string, line: number): Place {
    return new Place(`${file}, line ${line}`, { file, line });
  }

  /** One cell of the row that this place is, or one column of its table. */
  column(column: string): Place {
    return new Place(`${this.text}, column ${show(column)}`, { ...this.fields, column });
  }

  /** As in `flights.csv, line 12, column "delay"`. */
  toString(): string {
    return this.text;
  }
}
