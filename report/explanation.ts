/** SHAP values of a sample of rows, beside the values that they explain. */
import { type Booster, modelOf, schemaToScore } from "../core/api/booster.ts";
import { dataOf, type Dataset } from "../core/api/dataset.ts";
import { sampleRows } from "../core/api/sample.ts";
import { bind } from "../core/data/bind.ts";
import type { Feature } from "../core/data/schema.ts";
import { largest } from "./subject.ts";

const MOST_ROWS = 500;
/** SHAP values in all, which limits the rows of a very wide model; and at a time. */
const MOST_VALUES = 2 ** 29;
const PIECE_VALUES = 2 ** 22;

/** What one feature does to one output. Both arrays have a number for each row. */
export interface Effect {
  readonly feature: Feature;
  /** As the trees see them: category codes, seconds from a date's origin, and NaN for missing. */
  readonly values: Float32Array;
  readonly shap: Float32Array;
  /** The mean of the absolute SHAP values. */
  readonly size: number;
}

interface Explanation {
  readonly rows: number;
  /** The outputs that the features move most, each with its largest effects first. */
  readonly outputs: readonly { readonly output: number; readonly effects: readonly Effect[] }[];
}

export function explainSample(
  booster: Booster,
  data: Dataset,
  most: { readonly outputs: number; readonly features: number },
  threads: number,
): Explanation {
  const { schema: { features }, outputs } = modelOf(booster);
  const width = features.length + 1;
  const sample = sampleRows(data, Math.min(MOST_ROWS, Math.ceil(MOST_VALUES / (outputs * width))));
  const { rows } = sample;
  const names = new Set(booster.importance("weight").map(({ feature }) => feature));
  const used = [...features.keys()].filter((i) => names.has(features[i].name));

  // By output, then by used feature, then by row.
  const shap = Array.from({ length: outputs }, () => new Float32Array(used.length * rows));
  const pieceRows = Math.ceil(PIECE_VALUES / (outputs * width));
  for (let first = 0; first < rows; first += pieceRows) {
    const piece = new Uint32Array(Math.min(pieceRows, rows - first)).map((_, i) => first + i);
    const options = { output: "contribs", threads, onWarning: () => {} } as const;
    const contribs = booster.predict(sample.take(piece), options);
    piece.forEach((row, i) => {
      for (let output = 0; output < outputs; output++) {
        const start = (i * outputs + output) * width;
        used.forEach((feature, k) => shap[output][k * rows + row] = contribs[start + feature]);
      }
    });
  }

  const valuesOf = columnReader(booster, sample);
  const shown = largest(shap.map(meanSize), most.outputs).sort((a, b) => a - b);
  return {
    rows,
    outputs: shown.map((output) => {
      const columns = used.map((_, k) => shap[output].subarray(k * rows, (k + 1) * rows));
      const sizes = columns.map(meanSize);
      const effects = largest(sizes, most.features).filter((k) => sizes[k] > 0).map((k) => ({
        feature: features[used[k]],
        values: valuesOf(used[k]),
        shap: columns[k],
        size: sizes[k],
      }));
      return { output, effects };
    }),
  };
}

function meanSize(values: Float32Array): number {
  return values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length;
}

function columnReader(booster: Booster, data: Dataset): (feature: number) => Float32Array {
  const schema = schemaToScore(booster);
  // Without its cuts, a LightGBM model's feature is bound to the values and not to their ranks.
  const features = schema.features.map((it): Feature =>
    it.kind === "number" ? { ...it, cuts: undefined } : it
  );
  const bound = bind(dataOf(data), { ...schema, features }, { onWarning: () => {} });
  return (feature) => {
    const column = new Float32Array(bound.rows);
    if (bound.sparse) {
      const { rowStarts, indices, values } = bound.matrix;
      return column.map((_, row) => {
        const at = indices.subarray(rowStarts[row], rowStarts[row + 1]).indexOf(feature);
        return at < 0 ? bound.absent : values[rowStarts[row] + at];
      });
    }
    for (const { first, block } of bound.pick([feature]).blocks(0, bound.rows)) {
      for (let row = 0; row < block.rows; row++) {
        column[first + row] = block.values[block.columnStarts[0] + row * block.rowStride];
      }
    }
    return column;
  };
}
