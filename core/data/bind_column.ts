/** One column as one feature of a model, whatever kind it has been read as. */
import { DataError, warn, type WarningHandler } from "../base/errors.ts";
import { show, showList } from "../base/text.ts";
import { indexOf } from "../table/category_text.ts";
import { firstPresent, pieces } from "../table/cells.ts";
import { addConventions, joinConventions, MissingMarkers } from "../table/conventions.ts";
import { recode } from "../table/dictionary.ts";
import { columnOf } from "../table/memory_table.ts";
import { type Expectation, KINDS, type StoredColumn } from "../table/table.ts";
import { converter, isCurrency } from "../table/units.ts";
import { asCategories } from "./as_categories.ts";
import type { DatasetData } from "./dataset_data.ts";
import { encodedReader, encoderOf } from "./encoders.ts";
import type { ColumnReader } from "./features.ts";
import type { Feature, Schema } from "./schema.ts";

export interface BindOptions {
  readonly unseenCategory?: "missing" | "error";
  readonly onWarning: WarningHandler;
}

type StoredCategories = StoredColumn & { kind: "category" };

export const allMissing: ColumnReader = (_, out) => void out.fill(NaN);

/** What a model expects of the column for one of its features. */
export function expectationOf(schema: Schema, index: number): Expectation {
  const feature = schema.features[index];
  if (feature.kind === "number") {
    // Each row could be scored alone with a unit or without, so it can be beside the others.
    const { unit } = feature;
    return { kind: "number", unit, anyUnit: true, taught: true, idle: schema.isIdle?.(index) };
  }
  return {
    kind: feature.kind === "category" && !feature.categories ? "number" : feature.kind,
    taught: true,
  };
}

export function bindColumn(
  column: StoredColumn,
  index: number,
  schema: Schema,
  data: DatasetData,
  options: BindOptions,
): ColumnReader {
  const feature = schema.features[index];
  const expected = expectationOf(schema, index);
  if (feature.kind === "category" && feature.categories) {
    const text = column.kind === "category" ? column : asCategories(
      column,
      feature.categories,
      addConventions(data.conventions, schema.conventions),
      options.onWarning,
    );
    if (text) {
      return recoded(
        text,
        modelCodes(text, feature.name, feature.categories, schema, data, options),
      );
    }
  } else if (column.kind === "category") {
    return recoded(column, parsedCategories(column, feature, expected, schema, data, options));
  } else if (column.kind === expected.kind) {
    const convert = column.kind === "number"
      ? unitConverter(column.unit, feature, expected, options)
      : undefined;
    const encode = encoderOf(feature, schema);
    const { values } = column;
    if (!encode && !convert) {
      return (start, out) =>
        values.copyTo
          ? values.copyTo(out, start)
          : out.set(values.subarray(start, start + out.length));
    }
    return encodedReader(
      convert ? (value) => (encode ?? Number)(convert(value)) : encode,
      values,
      1,
      0,
    );
  }
  const present = expected.idle ? -1 : firstPresent(column.values);
  if (present < 0) return allMissing;
  throw new DataError(
    (option) =>
      `the model expects ${KINDS[expected.kind!]}, but the column holds ${KINDS[column.kind]}. ` +
      (expected.kind === "category"
        ? `Pass ${option("categorical", [feature.name])}.`
        : "Convert the column."),
    { code: "bad_cell", at: data.locate(present).column(feature.name) },
  );
}

function recoded({ values }: StoredCategories, mapping: Float32Array): ColumnReader {
  return (start, out) => recode(values.subarray(start, start + out.length), mapping, out);
}

/** Undefined where the numbers stay as they are. */
function unitConverter(
  unit: string | undefined,
  { name }: Feature,
  { unit: taught, idle }: Expectation,
  { onWarning }: BindOptions,
): ((value: number) => number) | undefined {
  if (!unit || unit === taught || idle) return undefined;
  if (!taught) {
    // An amount of money is the same number with its sign and without.
    if (isCurrency(unit)) return undefined;
    const text = `Column ${show(name)} is in ${show(unit)}, but the model has no unit for it. ` +
      "Its numbers are used as they are.";
    return void warn(onWarning, text, { code: "new_unit", column: name });
  }
  const convert = converter(unit, taught);
  if (convert) return convert;
  throw new DataError(
    `Column ${show(name)} is in ${show(unit)}, but the model was trained on ${
      show(taught)
    }. Convert the column.`,
    { code: "bad_column", column: name },
  );
}

/** The first row with each code that `matters`, in the order of the rows. */
function firstRows(
  { values }: StoredCategories,
  matters: (code: number) => boolean,
): Map<number, number> {
  const rows = new Map<number, number>();
  for (const [first, codes] of pieces(values)) {
    codes.forEach((code, row) => {
      if (code === code && matters(code) && !rows.has(code)) rows.set(code, first + row);
    });
  }
  return rows;
}

/** Text that was read without the model, such as whole numbers in quotes, is read again by it. */
function parsedCategories(
  column: StoredCategories,
  feature: Feature,
  expected: Expectation,
  schema: Schema,
  { locate, conventions }: DatasetData,
  options: BindOptions,
): Float32Array {
  const gaps = new Set(column.gaps);
  const [codes, rows] = [[] as number[], [] as number[]];
  for (const [code, row] of firstRows(column, (code) => !gaps.has(column.categories[code]))) {
    codes.push(code);
    rows.push(row);
  }
  const parsed = columnOf(feature.name, codes.map((code) => column.categories[code]), expected, {
    locate: (i) => locate(rows[i]),
    conventions: {
      ...joinConventions(schema.conventions, conventions),
      missing: addConventions(schema.conventions, conventions)?.missing,
    },
  });
  if (parsed.kind === "number") unitConverter(parsed.unit, feature, expected, options);
  const encode = encoderOf(feature, schema) ?? Number;
  const mapping = new Float32Array(column.categories.length).fill(NaN);
  codes.forEach((code, i) => mapping[code] = encode(parsed.values[i]));
  return mapping;
}

/** The model's code for each of the column's, or NaN. A category that the model knows is never missing. */
function modelCodes(
  column: StoredCategories,
  name: string,
  known: readonly string[],
  { conventions }: Schema,
  { locate }: DatasetData,
  { unseenCategory, onWarning }: BindOptions,
): Float32Array {
  const index = indexOf(known);
  const codes = Float32Array.from(column.categories, (text) => index.find(text) ?? NaN);
  if (!codes.includes(NaN)) return codes;

  const [gaps, markers] = [new Set(column.gaps), new MissingMarkers(conventions)];
  const isUnseen = column.categories.map((text, code) =>
    Number.isNaN(codes[code]) && !gaps.has(text) && !markers.amongValues(text.trim())
  );
  const unseen = isUnseen.includes(true) ? firstRows(column, (code) => isUnseen[code]) : new Map();
  if (unseen.size > 0) {
    const [row] = unseen.values();
    const details = { code: "unseen_category", at: locate(row).column(name) } as const;
    const texts = [...unseen.keys()].map((code) => column.categories[code]);
    const problem = `the model has not seen ${showList(texts, 5)}.`;
    if (unseenCategory === "error") {
      throw new DataError(problem, { code: details.code, at: details.at });
    }
    warn(onWarning, `${problem} Such values are treated as missing.`, details);
  }
  return codes;
}
