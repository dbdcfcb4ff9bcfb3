import type { ColumnKind } from "./table.ts";

/** Thrown by a reader whose first rows have misled it. Reading starts again with these kinds. */
export class Retype extends Error {
  constructor(readonly kinds: ReadonlyMap<string, ColumnKind>) {
    super("The kinds of some columns have changed.");
  }
}
