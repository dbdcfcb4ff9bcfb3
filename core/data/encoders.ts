/** From a number as users have it to the float32 that trees compare. */
import { DataError } from "../base/errors.ts";
import { firstAbove } from "../base/search.ts";
import { missingValues } from "../table/conventions.ts";
import type { Cells } from "../table/table.ts";
import {
  checkHeld,
  columnFeatures,
  type ColumnReader,
  type Features,
  type SparseFeatures,
  sparseFeatures,
} from "./features.ts";
import type { Feature, Schema } from "./schema.ts";

type Encoder = (value: number) => number;

/** LightGBM takes any value this close for zero. */
export const NEARLY_ZERO = Math.fround(1e-35);

const cell = new Float64Array(1);

/** Undefined where rounding to float32 is all there is to do. */
export function encoderOf(feature: Feature, schema: Schema): Encoder | undefined {
  const encode = cellEncoderOf(feature, schema);
  return encode && ((value) => {
    cell[0] = value;
    encode(cell, 0);
    return cell[0];
  });
}

/** Whether any feature needs more than rounding. */
export function isEncoded(schema: Schema): boolean {
  return missingValues("number", schema.conventions).length > 0 || schema.features.some(scaleOf);
}

/** Works in place and calls nothing with a double, because V8 allocates to pass one to a function. */
type CellEncoder = (values: Float64Array, at: number) => void;

export function cellEncoderOf(feature: Feature, { conventions }: Schema): CellEncoder | undefined {
  const scale = scaleOf(feature);
  const given = conventions?.missing && feature.kind !== "category"
    ? missingValues(feature.kind, conventions)
    : [];
  if (given.length === 0) return scale;
  const markers = Float64Array.from(
    feature.kind === "date" ? given : [...given, ...given.map(Math.fround)],
  );
  return (values, at) => {
    for (let i = 0; i < markers.length; i++) if (values[at] === markers[i]) values[at] = NaN;
    scale?.(values, at);
  };
}

function scaleOf(feature: Feature): CellEncoder | undefined {
  if (feature.kind === "date") {
    return (values, at) => void (values[at] = (values[at] - feature.origin) / 1000);
  }
  if (feature.kind !== "number" || !feature.cuts) return undefined;
  const { cuts, zeroIsMissing } = feature;
  const zero = cutsBelow(cuts, 0);
  return (values, at) => {
    const value = values[at];
    let below = 0;
    for (let end = cuts.length; below < end;) {
      const middle = (below + end) >>> 1;
      if (cuts[middle] < value) below = middle + 1;
      else end = middle;
    }
    if (Math.abs(value) <= NEARLY_ZERO) values[at] = zeroIsMissing ? NaN : 0;
    else if (value === value) values[at] = below - zero;
  };
}

export function cutsBelow(cuts: readonly number[], value: number): number {
  const upTo = firstAbove(cuts, 0, cuts.length, value);
  return upTo > 0 && cuts[upTo - 1] === value ? upTo - 1 : upTo;
}

export function hasCuts({ features }: Schema): boolean {
  return features.some((feature) => feature.kind === "number" && feature.cuts);
}

/** One column of a row-major matrix with `stride` columns. */
export function encodedReader(
  encode: Encoder = Number,
  cells: Cells,
  stride: number,
  column: number,
): ColumnReader {
  return (start, out) => {
    const values = cells.subarray(start * stride, (start + out.length) * stride);
    for (let i = 0; i < out.length; i++) out[i] = encode(values[i * stride + column]);
  };
}

export function encodedMatrix(
  rows: number,
  values: Cells,
  stride: number,
  picked: readonly number[],
  schema: Schema,
): Features {
  checkHeld(values, rows * stride, "The matrix");
  return columnFeatures(
    rows,
    schema.features.map((it, i) => encodedReader(encoderOf(it, schema), values, stride, picked[i])),
  );
}

/** Zero is encoded as zero, so absent cells stay absent. */
export function encodeSparse({ matrix, absent }: SparseFeatures, schema: Schema): Features {
  const { features } = schema;
  const zeroIsMissing = features.some((it) => it.kind === "number" && it.zeroIsMissing);
  if (zeroIsMissing && absent === 0 && features.some(({ kind }) => kind === "category")) {
    throw new DataError(
      "A model with zero_as_missing and categories cannot score sparse data. Give dense rows.",
      { code: "unsupported_model" },
    );
  }
  const encoders = features.map((feature) => encoderOf(feature, schema) ?? Number);
  const values = matrix.values.map((value, entry) => encoders[matrix.indices[entry]]?.(value));
  return sparseFeatures({ ...matrix, values }, zeroIsMissing ? NaN : absent);
}
