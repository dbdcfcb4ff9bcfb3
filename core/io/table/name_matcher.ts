import { DataError } from "../../base/errors.ts";
import { show, showList } from "../../base/text.ts";
import { foldName, matchNames } from "../../table/names.ts";
import { Rematch } from "./reader.ts";

/** Names that fold alike: those that the caller wants, and those that the file has shown so far. */
interface Group {
  readonly wanted: readonly string[];
  readonly present: string[];
}

/** Matches the columns of one file to the caller's names, while a reader meets them one by one. */
export class NameMatcher {
  readonly #groups = new Map<string, Group>();
  readonly #aliases = new Map<string, string>();
  readonly #ambiguous = new Map<Group, { name: string; columns: string[] }>();

  constructor(wanted: Iterable<string>) {
    for (const [folded, names] of Map.groupBy(new Set(wanted), foldName)) {
      this.#groups.set(folded, { wanted: names, present: [] });
    }
  }

  /** What the caller calls a column. Reading starts again if a better match voids an earlier one. */
  match(column: string): string {
    if (this.#aliases.has(column)) return this.#aliases.get(column)!;
    const group = this.#groups.get(foldName(column));
    if (!group) return column;
    const { wanted, present } = group;
    const before = present.map((name) => this.#aliases.get(name));
    present.push(column);

    const matches = matchNames(wanted, present);
    for (const name of present) this.#aliases.set(name, name);
    for (const [alias, name] of matches) this.#aliases.set(name, alias);
    const name = wanted.find((name) => !matches.has(name));
    const columns = present.filter((name) => !wanted.includes(name));
    if (name !== undefined && columns.length > 1) this.#ambiguous.set(group, { name, columns });
    else this.#ambiguous.delete(group);

    if (before.some((alias, i) => alias !== this.#aliases.get(present[i]))) {
      throw new Rematch();
    }
    return this.#aliases.get(column)!;
  }

  /** The result of an earlier `match`. */
  aliasOf(column: string): string {
    return this.#aliases.get(column) ?? column;
  }

  checkUnambiguous(path: string): void {
    for (const { name, columns } of this.#ambiguous.values()) {
      throw new DataError(
        `${path} has no column ${show(name)}, and several that could be meant: ` +
          `${showList(columns)}. Give the exact name, or rename one of them.`,
        { code: "ambiguous", file: path, column: name },
      );
    }
  }
}
