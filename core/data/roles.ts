/** Sorts the columns of a table into features, labels and weights. */
import { DataError, show, showList, UsageError } from "../errors.ts";
import { checkInteger, suggest } from "../options.ts";
import { type Contents, defaultNames, type Labels } from "./contents.ts";
import { columnOf, isList } from "./memory_table.ts";
import type { Column, ReadOptions, Table } from "./table.ts";

/** A column by name; or by position from 0, where the data has no names. */
export type ColumnName = string | number;

/** Which columns of a table are not plain features. */
export interface TableOptions {
  /** The column to predict, or several. */
  readonly label?: ColumnName | readonly ColumnName[];
  /** A column of row weights. */
  readonly weight?: ColumnName;
  /** Columns to leave out. */
  readonly ignore?: readonly ColumnName[];
  /** Columns to treat as categories, though they hold numbers or dates. */
  readonly categorical?: readonly ColumnName[];
}

export const TABLE_OPTIONS = ["label", "weight", "ignore", "categorical"] as const;

/** The values that go with each row of a matrix. */
export interface RowValues {
  /** What to predict: numbers, or class labels of any one type. */
  readonly label?: ArrayLike<number | string | boolean>;
  /** How many labels a row has; `label` is then row-major. 1 by default. */
  readonly targets?: number;
  /** How much each row counts. */
  readonly weight?: ArrayLike<number>;
}

export const ROW_VALUES = ["label", "targets", "weight"] as const;

type Place = Pick<Table, "rows" | "locate">;

/** One reading of a table: `readOptions` go to the reader, and its table to `contents`. */
export class Roles {
  readonly readOptions: ReadOptions;
  readonly #label: string[];
  readonly #weight: string[];
  readonly #listed: [option: string, names: string[]][];
  /** Every column that the reader has asked about, skipped or not. */
  readonly #seen = new Set<string>();

  /** `known` is what a model or a training set says about the features. */
  constructor(options: TableOptions, known: ReadOptions = {}) {
    this.#label = names("label", options.label);
    this.#weight = names("weight", options.weight);
    const ignored = names("ignore", options.ignore);
    const categorical = names("categorical", options.categorical);
    this.#listed = [["ignore", ignored], ["categorical", categorical]];
    const special = [...this.#label, ...this.#weight];
    const twice = special.find((name, i) => special.indexOf(name) < i || ignored.includes(name));
    if (twice !== undefined) {
      throw new UsageError(`Column ${show(twice)} is given two roles. Choose one.`);
    }
    this.readOptions = {
      skip: (name) => {
        this.#seen.add(name);
        return !special.includes(name) && (ignored.includes(name) || !!known.skip?.(name));
      },
      kindOf: (name) => {
        if (this.#weight.includes(name)) return "number";
        return categorical.includes(name) ? "category" : known.kindOf?.(name);
      },
    };
  }

  contents(table: Table): Contents {
    const { rows, named, source, locate } = table;
    const byName = new Map(table.columns.map((column) => [column.name, column]));
    const present = new Set([...this.#seen, ...byName.keys()]);
    const roles = [["label", this.#label], ["weight", this.#weight], ...this.#listed] as const;
    for (const [option, listed] of roles) {
      const absent = listed.find((name) => !present.has(name));
      if (absent === undefined) continue;
      if (present.size === 0) throw new DataError(`${source} is empty.`);
      throw new DataError(
        `${source} has no column ${show(absent)} (given as ${option}).` +
          (suggest(absent, present) || ` Its columns are ${showList([...present])}.`),
      );
    }
    const labels = this.#label.map((name) => byName.get(name)!);
    const weights = this.#weight.map((name) => byName.get(name)!);
    const columns = table.columns.filter((it) => !labels.includes(it) && !weights.includes(it));
    return {
      rows,
      features: named ? columns.map(({ name }) => name) : defaultNames(columns.length),
      named,
      store: { kind: "columns", columns },
      labels: labels.length > 0 ? labelsOf(labels, table) : undefined,
      weights: weights.length > 0 ? weightsOf(weights[0], table) : undefined,
      source,
      locate,
    };
  }
}

/** The labels and weights of a matrix. */
export function rowValues(given: RowValues, place: Place): Pick<Contents, "labels" | "weights"> {
  const column = (name: "label" | "weight", width: number): Column | undefined => {
    const values = given[name];
    if (values === undefined) return undefined;
    if (!isList(values)) {
      throw new UsageError(`${name}: expected an array of values, found ${show(values)}.`);
    }
    if (values.length !== place.rows * width) {
      const each = width > 1 ? ` of ${width}` : "";
      throw new DataError(
        `${name} has ${values.length} values, but there are ${place.rows} rows${each}.`,
      );
    }
    return columnOf(name, values, name === "label" && width === 1 ? undefined : "number");
  };
  const targets = checkInteger("targets", given.targets ?? 1, 1);
  const [label, weight] = [column("label", targets), column("weight", 1)];
  const cells = {
    rows: place.rows * targets,
    locate: (cell: number) => place.locate(Math.floor(cell / targets)),
  };
  const labels = label && labelsOf([label], cells);
  return {
    labels: labels && targets > 1 ? { values: labels.values, targets } : labels,
    weights: weight && weightsOf(weight, place),
  };
}

function names(option: string, given: ColumnName | readonly ColumnName[] | undefined): string[] {
  return [given ?? []].flat().map((name) => {
    if (typeof name === "string" || Number.isInteger(name)) return String(name);
    throw new UsageError(`${option}: expected the name of a column, found ${show(name)}.`);
  });
}

function labelsOf(columns: readonly Column[], { rows, locate }: Place): Labels {
  const targets = columns.length;
  const values = new Float32Array(rows * targets);
  let rounded: number | undefined;
  columns.forEach((column, target) => {
    if (column.kind === "date" || (column.kind === "category" && targets > 1)) {
      const holds = column.kind === "date" ? "dates" : "text, which only a single label may";
      throw new DataError(`The label ${show(column.name)} holds ${holds}. Convert it to numbers.`);
    }
    for (let row = 0; row < rows; row++) {
      const value = column.values[row];
      if (!Number.isFinite(Math.fround(value))) {
        const problem = Number.isNaN(value) ? "missing (NaN)" : `${value}, beyond float32`;
        throw new DataError(
          `${locate(row)}, column ${show(column.name)}: the label is ${problem}. ` +
            "Give the row a label, or remove it.",
        );
      }
      values[row * targets + target] = value;
      if (Math.fround(value) !== value && Number.isInteger(value)) rounded = value;
    }
  });
  const [first] = columns;
  if (first.kind === "category") return { values, targets, names: first.categories };
  const booleans = first.kind === "number" && first.booleans && targets === 1;
  return { values, targets, rounded, names: booleans ? [false, true] : undefined };
}

function weightsOf(column: Column, { locate }: Place): Float32Array {
  const weights = new Float32Array(column.values);
  const row = weights.findIndex((weight) => !(weight >= 0 && weight < Infinity));
  if (row >= 0) {
    throw new DataError(
      `${locate(row)}, column ${show(column.name)}: expected a finite weight of at least 0, ` +
        `found ${column.values[row]}.`,
    );
  }
  return weights;
}
