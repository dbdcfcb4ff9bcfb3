/** What goes with each row beside its features: labels, a weight, a group and base margins. */
import { DataError, UsageError } from "../base/errors.ts";
import { checkInteger, isList } from "../base/options.ts";
import { count, show } from "../base/text.ts";
import { spell, type Wording } from "../base/wording.ts";
import { tidy } from "../table/category_text.ts";
import { columnOf } from "../table/memory_table.ts";
import type { Column, Table } from "../table/table.ts";
import { withOptionsOf } from "./borrowed_options.ts";
import type { DatasetData, Labels } from "./dataset_data.ts";

/** The values that go with each row of a matrix. */
export interface RowValues {
  /** What to predict: numbers, or class labels of any one type. */
  readonly label?: ArrayLike<number | string | boolean>;
  /** How many labels a row has; `label` is then row-major. 1 by default. */
  readonly targets?: number;
  /** How much each row counts. */
  readonly weight?: ArrayLike<number>;
  /** For each row, the id of its query, or of the rows that it stays with in splits and folds. */
  readonly group?: ArrayLike<number | string>;
  /** The margins that boosting starts from: row-major, one for each output. */
  readonly baseMargin?: ArrayLike<number>;
}

export const ROLES = ["label", "weight", "group", "baseMargin"] as const;
export const ROW_VALUES = [...ROLES, "targets"] as const;

export type Role = typeof ROLES[number];
type Place = Pick<Table, "rows" | "locate">;
type RowData = Pick<DatasetData, "labels" | "weights" | "groups" | "groupNames" | "baseMargins">;

/** From the columns that have each role. */
export function rowData(columnsOf: (role: Role) => Column[], place: Place): RowData {
  const read = <T>(role: Role, reader: (columns: Column[], place: Place) => T): T | undefined => {
    const columns = columnsOf(role);
    return columns.length > 0 ? reader(columns, place) : undefined;
  };
  return {
    labels: read("label", labelsOf),
    weights: read("weight", weightsOf),
    groups: read("group", groupsOf),
    groupNames: read(
      "group",
      ([column]) => column.kind === "category" ? column.categories : undefined,
    ),
    baseMargins: read("baseMargin", marginsOf),
  };
}

/** From row-major arrays. */
export function rowValues(given: RowValues, place: Place): RowData {
  return withOptionsOf("Dataset.fromColumns", () => readRowValues(given, place));
}

function readRowValues(given: RowValues, place: Place): RowData {
  const targets = checkInteger("targets", given.targets ?? 1, 1);
  return rowData((role) => {
    const values = given[role];
    if (values === undefined) return [];
    if (!isList(values)) {
      throw new UsageError(`${role}: expected an array of values, found ${show(values)}.`, {
        code: "bad_option",
      });
    }
    const margins = Math.floor(values.length / place.rows) || 1;
    const width = { label: targets, weight: 1, group: 1, baseMargin: margins }[role];
    if (values.length !== place.rows * width) {
      const each = role === "label" && width > 1 ? ` of ${width}` : "";
      throw new DataError(
        `${role} has ${values.length} values, but there are ${place.rows} rows${each}.`,
        { code: "bad_shape" },
      );
    }
    const mayBeText = role === "group" || (role === "label" && width === 1);
    if (mayBeText) {
      return [
        tidy(
          columnOf(role, values, { kind: typeof values[0] === "string" ? "category" : undefined }),
        ),
      ];
    }
    return Array.from({ length: width }, (_, i) => {
      const part = width === 1
        ? values
        : Array.from({ length: place.rows }, (_, row) => values[row * width + i]);
      return columnOf(role, part, { kind: "number", required: role !== "label" });
    });
  }, place);
}

function labelsOf(columns: readonly Column[], { rows, locate }: Place): Labels {
  const targets = columns.length;
  const values = new Float32Array(rows * targets);
  let rounded: number | undefined;
  columns.forEach((column, target) => {
    if (column.kind === "date" || (column.kind === "category" && targets > 1)) {
      const holds = column.kind === "date" ? "dates" : "text, which only a single label may";
      throw new DataError(`The label ${show(column.name)} holds ${holds}. Convert it to numbers.`, {
        code: "bad_label",
        column: column.name,
      });
    }
    const mayBeUpperBound = targets === 2 && target === 1;
    for (let row = 0; row < rows; row++) {
      const value = column.values[row];
      if (!Number.isFinite(Math.fround(value)) && !(mayBeUpperBound && value === Infinity)) {
        throw labelError(column, row, locate);
      }
      values[row * targets + target] = value;
      if (Math.fround(value) !== value && Number.isInteger(value)) rounded = value;
    }
  });
  const [first] = columns;
  if (first.kind === "category") return { values, targets, names: first.categories };
  const booleans = first.kind === "number" && first.booleans && targets === 1;
  const merged = targets === 1 ? mergedLabels(first, values) : undefined;
  const unit = first.kind === "number" && targets === 1 ? first.unit : undefined;
  return { values, targets, unit, rounded, merged, names: booleans ? [false, true] : undefined };
}

function labelError({ name, values }: Column, row: number, locate: Table["locate"]): DataError {
  const at = locate(row).column(name);
  if (!Number.isNaN(values[row])) {
    return new DataError(
      `the label is ${values[row]}, beyond float32. Give the row a label, or remove it.`,
      { code: "bad_label", at },
    );
  }
  const others = values.filter(Number.isNaN).length - 1;
  return new DataError(
    (option) =>
      `the label is missing (NaN)${others > 0 ? `, as in ${count(others, "more row")}` : ""}. ` +
      `Give each row a label, or pass ${option("dropUnlabelled", true)} to leave such rows out.`,
    { code: "missing_label", at },
  );
}

/** Two labels that differ, if float32 makes one number of all. */
function mergedLabels({ values: given }: Column, values: Float32Array): Labels["merged"] {
  if (values.some((value) => value !== values[0])) return undefined;
  const other = given.find((value) => value !== given[0]);
  return other === undefined ? undefined : [given[0], other];
}

function weightsOf([column]: readonly Column[], place: Place): Float32Array {
  const fits = (weight: number): boolean => weight >= 0 && Math.fround(weight) < Infinity;
  return new Float32Array(checked(column, place, "a finite weight of at least 0", fits));
}

function groupsOf([column]: readonly Column[], place: Place): Float64Array {
  checked(column, place, "the id of a group", (id) => !Number.isNaN(id));
  // Beyond 2^53, distinct ids become the same number.
  const fits = (id: number): boolean => Math.abs(id) <= Number.MAX_SAFE_INTEGER;
  const expected: Wording = (option) =>
    `an id below 2^53 (for larger ones, pass ${option("categorical", [column.name])})`;
  return new Float64Array(checked(column, place, expected, fits));
}

function marginsOf(columns: readonly Column[], place: Place): Float32Array {
  const margins = new Float32Array(place.rows * columns.length);
  columns.forEach((column, output) => {
    checked(column, place, "a finite margin", (margin) => Number.isFinite(Math.fround(margin)))
      .forEach((margin, row) => margins[row * columns.length + output] = margin);
  });
  return margins;
}

function checked(
  { name, values }: Column,
  { locate }: Place,
  expected: Wording,
  fits: (value: number) => boolean,
): Column["values"] {
  const row = values.findIndex((value) => !fits(value));
  if (row < 0) return values;
  throw new DataError(
    (option) => `expected ${spell(expected, option)}, found ${values[row]}.`,
    { code: "bad_cell", at: locate(row).column(name) },
  );
}
