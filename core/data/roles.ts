/** Sorts the columns of a table into features, and the values that go with them. */
import type { CacheFile } from "../base/cache_file.ts";
import { DataError, UsageError } from "../base/errors.ts";
import { suggest } from "../base/options.ts";
import { show, showList } from "../base/text.ts";
import { whole } from "../table/cells.ts";
import { matchNames } from "../table/names.ts";
import type { ReadOptions, StoredTable } from "../table/table.ts";
import { type DatasetData, defaultNames } from "./dataset_data.ts";
import { type Role, ROLES, rowData } from "./row_values.ts";

/** A column by name; or by position from 0, where the data has no names. */
export type ColumnName = string | number;

/** Which columns of a table are not plain features. */
export interface TableOptions {
  /** The column to predict, or several. For `survival:aft`, a lower and an upper bound. */
  readonly label?: ColumnName | readonly ColumnName[];
  /** A column of row weights. */
  readonly weight?: ColumnName;
  /** Rows with one value here are one query of a ranking, and stay together in splits and folds. */
  readonly group?: ColumnName;
  /** A column for each output, with the margins that boosting starts from. */
  readonly baseMargin?: ColumnName | readonly ColumnName[];
  /** Columns to leave out. */
  readonly ignore?: readonly ColumnName[];
  /** Columns to treat as categories, though they hold numbers or dates. */
  readonly categorical?: readonly ColumnName[];
}

export const TABLE_OPTIONS = [...ROLES, "ignore", "categorical"] as const;

/** One reading of a table: `readOptions` go to the reader, and its table to `data`. */
export class Roles {
  readonly readOptions: ReadOptions;
  readonly #names: Record<keyof TableOptions, string[]>;
  readonly #special: string[];
  /** Every column that the reader has asked about, skipped or not. */
  readonly #seen = new Set<string>();

  /** `known` is what a model or a training set says about the features. */
  constructor(options: TableOptions, known: ReadOptions = {}) {
    const listed = TABLE_OPTIONS.map((option) => [option, names(option, options[option])]);
    const { weight, group, baseMargin, ignore, categorical } = this.#names = Object.fromEntries(
      listed,
    );
    const special = this.#special = ROLES.flatMap((role) => this.#names[role]);
    const twice = special.find((name, i) => special.indexOf(name) < i || ignore.includes(name));
    if (twice !== undefined) {
      throw new UsageError(`Column ${show(twice)} is given two roles. Choose one.`);
    }
    if (weight.length > 1 || group.length > 1) {
      throw new UsageError(`${weight.length > 1 ? "weight" : "group"}: expected a single column.`);
    }
    this.readOptions = {
      names: [...special, ...ignore, ...categorical, ...known.names ?? []],
      skip: (name) => {
        this.#seen.add(name);
        return !special.includes(name) && (ignore.includes(name) || !!known.skip?.(name));
      },
      kindOf: (name) => {
        if (weight.includes(name) || baseMargin.includes(name)) return "number";
        return categorical.includes(name) ? "category" : known.kindOf?.(name);
      },
    };
  }

  data(table: StoredTable, file?: CacheFile): DatasetData {
    const { rows, named, source, locate } = table;
    const byName = new Map(table.columns.map((column) => [column.name, column]));
    const present = new Set([...this.#seen, ...byName.keys()]);
    for (const [option, listed] of Object.entries(this.#names)) {
      const absent = listed.find((name) => !present.has(name));
      if (absent === undefined) continue;
      if (present.size === 0) throw new DataError(`${source} is empty.`);
      throw new DataError(
        `${source} has no column ${show(absent)} (given as ${option}).` +
          (suggest(absent, present) || ` Its columns are ${showList([...present])}.`),
      );
    }
    // A file's columns keep their own spelling, though the reader has asked about them by ours.
    const kept = this.readOptions.names!.filter((name) => !this.#names.ignore.includes(name));
    const spelled = matchNames(kept, byName.keys());
    const taken = new Set(this.#special.map((name) => spelled.get(name)));
    const columns = table.columns.filter(({ name }) => !taken.has(name));
    return {
      rows,
      features: named ? columns.map(({ name }) => name) : defaultNames(columns.length),
      named,
      store: { kind: "columns", columns, file },
      ...rowData(
        (role: Role) => this.#names[role].map((name) => whole(byName.get(spelled.get(name)!)!)),
        table,
      ),
      source,
      locate,
    };
  }
}

/** The columns that the options keep from being features. */
export function nonFeatures(options: TableOptions): string[] {
  return [...ROLES, "ignore" as const].flatMap((option) => names(option, options[option]));
}

function names(option: string, given: ColumnName | readonly ColumnName[] | undefined): string[] {
  return [given ?? []].flat().map((name) => {
    if (typeof name === "string" || Number.isInteger(name)) return String(name);
    throw new UsageError(`${option}: expected the name of a column, found ${show(name)}.`);
  });
}
