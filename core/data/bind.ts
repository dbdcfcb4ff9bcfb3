/** Presents any dataset as the features of a schema: in its order, and in its encoding. */
import { DataError, warn, type WarningHandler } from "../base/errors.ts";
import { show, showList } from "../base/text.ts";
import { firstPresent, pieces, whole } from "../table/cells.ts";
import { recode } from "../table/dictionary.ts";
import { columnOf } from "../table/memory_table.ts";
import { matchNames } from "../table/names.ts";
import { KINDS, type StoredColumn } from "../table/table.ts";
import type { DatasetData } from "./dataset_data.ts";
import { encodedMatrix, encodedReader, encoderOf, encodeSparse, hasCuts } from "./encoders.ts";
import {
  checkHeld,
  columnFeatures,
  type ColumnReader,
  type Features,
  matrixFeatures,
  sparseFeatures,
} from "./features.ts";
import type { Feature, Schema } from "./schema.ts";
import { pickSparseColumns } from "./sparse.ts";

type CategoryColumn = StoredColumn & { kind: "category" };

interface BindOptions {
  readonly unseenCategory?: "missing" | "error";
  readonly onWarning: WarningHandler;
}

export function bind(data: DatasetData, schema: Schema, options: BindOptions): Features {
  const { store, rows } = data;
  const picked = matchColumns(data, schema);
  const encoded = schema.features.find(({ kind }) => kind !== "number");
  if (store.kind === "sparse") {
    if (
      encoded && (encoded.kind === "date" || (encoded.kind === "category" && encoded.categories))
    ) {
      throw new DataError(
        `Feature ${show(encoded.name)} holds ${KINDS[encoded.kind]}, which sparse data cannot.`,
      );
    }
    const absent = (store.absent ?? schema.absent) === "zero" ? 0 : NaN;
    const columns = Math.max(store.matrix.columns, picked.length);
    if (store.widthInferred && columns > picked.length) {
      warn(
        options.onWarning,
        `${data.source} has indices up to ${columns - 1}, but the model's features end at ` +
          `${picked.length - 1}. The entries beyond them are not used.`,
        { code: "unused_entries" },
      );
    }
    const features = sparseFeatures(
      pickSparseColumns({ ...store.matrix, columns }, picked),
      absent,
    );
    return hasCuts(schema) ? encodeSparse(features, schema) : features;
  }
  if (store.kind === "matrix") {
    const stride = data.features.length;
    if (!schema.features.some(encoderOf)) return matrixFeatures(rows, store.values, stride, picked);
    return encodedMatrix(rows, store.values, stride, picked, schema);
  }
  const readers = schema.features.map((feature, i): ColumnReader => {
    const column = store.columns[picked[i]];
    const read = readerOf(column, feature, data, options);
    return (start, out) => {
      checkHeld(column.values, rows, `Column ${show(feature.name)}`);
      read(start, out);
    };
  });
  return columnFeatures(rows, readers);
}

/** For each feature of the schema, its column in the data. */
function matchColumns({ features, named, source, store }: DatasetData, schema: Schema): number[] {
  if (!named) {
    const anyWidth = store.kind === "sparse" && store.widthInferred;
    if (anyWidth || features.length === schema.features.length) return [...schema.features.keys()];
    throw new DataError(
      `${source} has ${features.length} unnamed features, but the model has ` +
        `${schema.features.length}.`,
    );
  }
  const positions = new Map(features.map((name, i) => [name, i]));
  const wanted = schema.features.map(({ name }) => name);
  if (wanted.every((name) => positions.has(name))) {
    return wanted.map((name) => positions.get(name)!);
  }
  const matches = matchNames(wanted, features);
  const absent = wanted.filter((name) => !matches.has(name));
  if (absent.length === 0) return wanted.map((name) => positions.get(matches.get(name)!)!);
  const advice = schema.named
    ? "Add what is absent; its values may be missing."
    : "The model has no feature names: use these, or give the data without names.";
  throw new DataError(`${source} lacks the model's features ${showList(absent, 20)}. ${advice}`);
}

function readerOf(
  column: StoredColumn,
  feature: Feature,
  data: DatasetData,
  options: BindOptions,
): ColumnReader {
  const { values } = column;
  if (feature.kind === "category" && feature.categories && column.kind !== "date") {
    const text = column.kind === "category" ? column : asCategories(column);
    const codes = modelCodes(text, feature.name, feature.categories, data, options);
    return (start, out) => recode(text.values.subarray(start, start + out.length), codes, out);
  }
  if (feature.kind === column.kind && encoderOf(feature)) {
    return encodedReader(feature, values, 1, 0);
  }
  const present = column.kind === "number" && feature.kind !== "date" ? -1 : firstPresent(values);
  if (present < 0) return (start, out) => out.set(values.subarray(start, start + out.length));
  const expected = feature.kind === "category" && !feature.categories
    ? "category codes, since it has no dictionary"
    : KINDS[feature.kind];
  const advice = feature.kind === "category" && feature.categories
    ? " List it under categorical."
    : "";
  throw new DataError(
    `${data.locate(present)}, column ${show(feature.name)}: the model expects ${expected}, ` +
      `but the column holds ${KINDS[column.kind]}.${advice}`,
  );
}

function asCategories(stored: StoredColumn): CategoryColumn {
  const column = whole(stored);
  const values = column.kind === "number" && column.booleans
    ? Array.from(column.values, (value) => Number.isNaN(value) ? null : value === 1)
    : column.values;
  return columnOf(column.name, values, "category") as CategoryColumn;
}

/** The model's code for each of the column's, or NaN where the model has not seen the value. */
function modelCodes(
  column: CategoryColumn,
  name: string,
  known: readonly string[],
  data: DatasetData,
  { unseenCategory, onWarning }: BindOptions,
): Float32Array {
  const index = indexOf(known);
  const codes = Float32Array.from(column.categories, (text) => index.get(text) ?? NaN);
  if (!codes.includes(NaN)) return codes;

  const firstRows = new Map<string, number>();
  for (const [first, values] of pieces(column.values)) {
    values.forEach((code, row) => {
      if (!Number.isNaN(codes[code])) return;
      if (!firstRows.has(column.categories[code])) {
        firstRows.set(column.categories[code], first + row);
      }
    });
  }
  if (firstRows.size > 0) {
    const [row] = firstRows.values();
    const problem = `${data.locate(row)}, column ${show(name)}: the model has not seen ` +
      showList([...firstRows.keys()], 5);
    if (unseenCategory === "error") throw new DataError(`${problem}.`);
    warn(onWarning, `${problem}. Such values are treated as missing.`, {
      code: "unseen_category",
      column: name,
    });
  }
  return codes;
}

/** A service scores a few rows at a time, and must not index a large dictionary each time. */
const indexes = new WeakMap<readonly string[], Map<string, number>>();

function indexOf(categories: readonly string[]): Map<string, number> {
  if (!indexes.has(categories)) {
    indexes.set(categories, new Map(categories.map((text, code) => [text, code])));
  }
  return indexes.get(categories)!;
}
