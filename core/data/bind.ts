/** Presents any dataset as the features of a schema: in its order, and in its encoding. */
import { DataError, inform, warn, type WarningHandler } from "../base/errors.ts";
import { show, showList } from "../base/text.ts";
import { KINDS } from "../table/table.ts";
import { allMissing, bindColumn, type BindOptions } from "./bind_column.ts";
import type { DatasetData, Store } from "./dataset_data.ts";
import { encodedMatrix, encodeSparse, isEncoded } from "./encoders.ts";
import {
  checkHeld,
  columnFeatures,
  type ColumnReader,
  type Features,
  matrixFeatures,
  sparseFeatures,
} from "./features.ts";
import { matchColumns, mismatchError } from "./match_columns.ts";
import type { Schema } from "./schema.ts";
import { pickSparseColumns } from "./sparse.ts";

export function bind(given: DatasetData, schema: Schema, options: BindOptions): Features {
  const data = withTaughtIndexes(given, schema);
  const { store, rows } = data;
  const picked = pickColumns(data, schema, options);
  if (store.kind === "sparse") return bindSparse(data, store, picked, schema, options);
  if (store.kind === "matrix") {
    const stride = data.features.length;
    if (!isEncoded(schema)) return matrixFeatures(rows, store.values, stride, picked);
    return encodedMatrix(rows, store.values, stride, picked, schema);
  }
  const readers = schema.features.map((feature, i): ColumnReader => {
    const column = store.columns[picked[i]];
    if (!column) return allMissing;
    const read = bindColumn(column, i, schema, data, options);
    return (start, out) => {
      checkHeld(column.values, rows, `Column ${show(feature.name)}`);
      read(start, out);
    };
  });
  return columnFeatures(rows, readers);
}

function withTaughtIndexes(data: DatasetData, { features }: Schema): DatasetData {
  const { store } = data;
  if (store.kind !== "columns" || !store.indexes?.length) return data;
  const taught = store.indexes.filter(({ name }) =>
    features.some((it) => it.name === name && it.kind === "number")
  );
  return {
    ...data,
    features: [...data.features, ...taught.map(({ name }) => name)],
    store: { ...store, columns: [...store.columns, ...taught] },
  };
}

function bindSparse(
  { source }: DatasetData,
  store: Store & { kind: "sparse" },
  picked: readonly number[],
  schema: Schema,
  { onWarning }: BindOptions,
): Features {
  const encoded = schema.features.find((it) =>
    it.kind === "date" || (it.kind === "category" && it.categories)
  );
  if (encoded) {
    throw new DataError(
      `Feature ${show(encoded.name)} holds ${KINDS[encoded.kind]}, which sparse data cannot.`,
      { code: "bad_column", column: encoded.name },
    );
  }
  const absent = (store.absent ?? schema.absent) === "zero" ? 0 : NaN;
  const columns = Math.max(store.matrix.columns, picked.length);
  if (store.widthInferred && columns > picked.length && !schema.partial) {
    warn(
      onWarning,
      `${source} has indices up to ${columns - 1}, but the model's features end at ` +
        `${picked.length - 1}. The entries beyond them are not used.`,
      { code: "unused_entries" },
    );
  }
  const features = sparseFeatures(pickSparseColumns({ ...store.matrix, columns }, picked), absent);
  return isEncoded(schema) ? encodeSparse(features, schema) : features;
}

/** For each feature of the schema, its column in the data. In a table, -1 is a column without values. */
function pickColumns(data: DatasetData, schema: Schema, { onWarning }: BindOptions): number[] {
  const { features: names, named, store, source, openEnded } = data;
  if (!named && store.kind === "sparse" && store.widthInferred) return [...schema.features.keys()];
  const table = store.kind === "columns";
  const match = matchColumns(
    { ...data, names },
    table ? schema : { ...schema, skipped: undefined },
  );
  if (!match) throw mismatchError(data, schema, []);
  const { picked, byPosition } = match;
  if (byPosition) {
    const text = `The model has no feature names, so it takes the columns of ${source} in order: ${
      showList(names)
    }.`;
    inform(onWarning, text, { code: "bound_by_position" });
  }
  const isUnread = (i: number): boolean => !!schema.partial && !!schema.isIdle?.(i);
  const absent = schema.features.flatMap(({ name }, i) =>
    picked[i] < 0 && !isUnread(i) ? [name] : []
  );
  if (absent.length > 0) {
    if (!(table && openEnded) || absent.length === picked.length) {
      throw mismatchError(data, schema, absent);
    }
    tellOfAbsentKeys(absent, onWarning);
  }
  // No tree reads the features that are still absent, so any column of a matrix can stand in.
  return table ? picked : picked.map((column) => Math.max(column, 0));
}

export function tellOfAbsentKeys(absent: readonly string[], onWarning: WarningHandler): void {
  const keys = absent.length > 1 ? "keys" : "key";
  warn(onWarning, `No row has the ${keys} ${showList(absent)}, so all such values are missing.`, {
    code: "absent_key",
    column: absent[0],
  });
}
