/** The options that say what the columns of a table are for. */
import { UsageError, type WarningHandler } from "../base/errors.ts";
import { checkChoice, checkFunction } from "../base/options.ts";
import { show } from "../base/text.ts";
import { VALUE_OPTIONS, type ValueOptions } from "../table/text_options.ts";
import { ROLES } from "./row_values.ts";

/** A column by name; or by position from 0, where the data has no names. */
export type ColumnName = string | number;

/** Which columns of a table are not plain features, and how to read them. */
export interface TableOptions extends ValueOptions {
  /** The column to predict, or several. For `survival:aft`, a lower and an upper bound. */
  readonly label?: ColumnName | readonly ColumnName[];
  /** A column of row weights. */
  readonly weight?: ColumnName;
  /** Rows with one value here are one query of a ranking, and stay together in splits and folds. */
  readonly group?: ColumnName;
  /** A column for each output, with the margins that boosting starts from. */
  readonly baseMargin?: ColumnName | readonly ColumnName[];
  /** The columns to learn from, in this order. By default, all that have no other role. */
  readonly features?: readonly ColumnName[];
  /** Columns to leave out. */
  readonly ignore?: readonly ColumnName[];
  /** Columns to treat as categories, though they hold numbers or dates. */
  readonly categorical?: readonly ColumnName[];
  /** Columns to treat as numbers, though they hold text such as "42". */
  readonly numeric?: readonly ColumnName[];
  /** Leaves out the rows whose label is missing, which are otherwise an error. */
  readonly dropUnlabelled?: boolean;
  /** Hears of each choice that reading makes. By default, they go to the console. */
  readonly onWarning?: WarningHandler;
}

export const COLUMN_OPTIONS = [...ROLES, "features", "ignore", "categorical", "numeric"] as const;
export const TABLE_OPTIONS = [
  ...COLUMN_OPTIONS,
  ...VALUE_OPTIONS,
  "dropUnlabelled",
  "onWarning",
] as const;

/** The columns that each option names. */
export type ColumnLists = Readonly<Record<typeof COLUMN_OPTIONS[number], readonly string[]>>;

/** Options that cannot share a column. */
const RIVALS = [[...ROLES, "features", "ignore"], ["categorical", "numeric"]] as const;

export function columnListsOf(options: TableOptions): ColumnLists {
  checkChoice("dropUnlabelled", options.dropUnlabelled ?? false, [false, true]);
  if (options.onWarning !== undefined) checkFunction("onWarning", options.onWarning);
  const lists = Object.fromEntries(
    COLUMN_OPTIONS.map((it) => [it, namesIn(it, options[it])]),
  ) as ColumnLists;
  for (const rivals of RIVALS) {
    const all = rivals.flatMap((it) =>
      it === "ignore" || it === "categorical" || it === "numeric"
        ? [...new Set(lists[it])]
        : lists[it]
    );
    const seen = new Set<string>();
    const column = all.find((name) => seen.size === seen.add(name).size);
    if (column === undefined) continue;
    throw new UsageError(`Column ${show(column)} is given two roles. Choose one.`, {
      code: "conflicting_options",
      column,
    });
  }
  const several = (["weight", "group"] as const).find((role) => lists[role].length > 1);
  if (several) {
    throw new UsageError((option) => `${option(several)}: expected a single column.`, {
      code: "bad_option",
    });
  }
  if (options.features !== undefined && lists.features.length === 0) {
    throw new UsageError((option) => `${option("features")}: expected at least one column.`, {
      code: "bad_option",
    });
  }
  return lists;
}

function namesIn(
  name: string,
  given: ColumnName | readonly ColumnName[] | undefined,
): readonly string[] {
  return [given ?? []].flat().map((column) => {
    if (typeof column === "string" || Number.isInteger(column)) return String(column);
    throw new UsageError(
      (option) => `${option(name)}: expected the name of a column, found ${show(column)}.`,
      { code: "bad_option" },
    );
  });
}

/** Whether `name` is the column `path`, or is nested in it. */
export function isWithin(name: string, path: string): boolean {
  return name === path || name.startsWith(`${path}.`);
}
