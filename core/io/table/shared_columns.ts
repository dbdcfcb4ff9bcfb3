import { isCode } from "../../table/cell_text.ts";
import { Retype } from "../../table/retype.ts";
import type { Column, ColumnKind, ReadOptions, Table } from "../../table/table.ts";
import { checkDistinct } from "./column_names.ts";
import { NameMatcher } from "./name_matcher.ts";

/** Makes the files of one table agree on the names and kinds of their columns. */
export class SharedColumns {
  /** These three go by the caller's name for a column. */
  readonly #spellings = new Map<string, string>();
  readonly #settled = new Map<string, ColumnKind>();
  readonly #parsed = new Set<string>();

  constructor(private readonly given: ReadOptions, private readonly several: boolean) {}

  /** For the next file. */
  matcher(): NameMatcher {
    return new NameMatcher([...this.given.names ?? [], ...this.#spellings.keys()]);
  }

  optionsFor(names: NameMatcher): ReadOptions {
    const { given } = this;
    return {
      ...given,
      skip(column) {
        const name = names.match(column);
        return given.skip?.(name) ?? false;
      },
      kindOf: (column) => {
        const name = names.match(column);
        return this.#settled.get(name) ?? given.kindOf?.(name);
      },
    };
  }

  /** The batch, with each column spelled as in the first file that has it. */
  adopt(batch: Table, names: NameMatcher): Table {
    names.checkUnambiguous(batch.source);
    if (!this.several) return batch;
    const columns = batch.columns.map((column) => {
      const alias = names.aliasOf(column.name);
      if (!this.#spellings.has(alias)) this.#spellings.set(alias, column.name);
      this.#watchForCodes(column, alias);
      return { ...column, name: this.#spellings.get(alias)! };
    });
    checkDistinct(columns.map(({ name }) => name), batch.source);
    return { ...batch, columns };
  }

  /** Before the first file is read again. */
  retype({ kinds }: Retype, names: NameMatcher): void {
    for (const [column, kind] of kinds) this.#settled.set(names.aliasOf(column), kind);
    this.#spellings.clear();
  }

  /** One code such as 02134 makes a column text, so it does that in the files without one too. */
  #watchForCodes(column: Column, alias: string): void {
    if (this.#settled.has(alias)) return;
    if (column.kind !== "category") this.#parsed.add(alias);
    else if (column.categories.some(isCode)) {
      if (this.#parsed.has(alias)) throw new Retype(new Map([[column.name, "category"]]));
      this.#settled.set(alias, "category");
    }
  }
}
