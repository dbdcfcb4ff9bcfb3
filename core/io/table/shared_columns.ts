import { Place } from "../../base/place.ts";
import { checkDistinct, matchNames } from "../../table/names.ts";
import type { RawTable } from "../../table/raw_table.ts";
import type { ReadOptions } from "../../table/table.ts";
import { NameMatcher } from "./name_matcher.ts";

/** Makes the files of one table agree on the names of their columns. */
export class SharedColumns {
  /** By the caller's name for a column: its name in the first file that has it. */
  readonly #spellings = new Map<string, string>();

  /** `agreed` are the names that the files of all workers have settled. */
  constructor(private readonly given: ReadOptions, agreed: readonly string[] = []) {
    const aliases = new Map([...matchNames(given.names ?? [], agreed)].map(([a, b]) => [b, a]));
    for (const name of agreed) this.#spellings.set(aliases.get(name) ?? name, name);
  }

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
    };
  }

  /** The batch, with each column spelled as in the first file that has it. */
  adopt(batch: RawTable, names: NameMatcher): RawTable {
    names.checkUnambiguous(batch.source);
    const columns = batch.columns.map((column) => {
      const alias = names.aliasOf(column.name);
      if (!this.#spellings.has(alias)) this.#spellings.set(alias, column.name);
      return { ...column, name: this.#spellings.get(alias)! };
    });
    checkDistinct(columns.map(({ name }) => name), Place.file(batch.source));
    return { ...batch, columns };
  }
}
