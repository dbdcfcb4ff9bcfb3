/** The same rows in other forms. */
import { seededRandom } from "./random.ts";
import { mapFeatures, rowNumbers, type Sample } from "./sample.ts";

function mapNumbers(sample: Sample, map: (value: number) => number): Sample {
  const features = mapFeatures(
    sample,
    (column) => Array.isArray(column) ? column : column.map(map),
  );
  return { ...sample, features };
}

export function withHoles(sample: Sample, share: number): Sample {
  const random = seededRandom(101);
  return mapNumbers(sample, (value) => random() < share ? NaN : value);
}

/** With weights from 0.25 to 4. The rows of a group share one. */
export function weighted(sample: Sample): Sample {
  const random = seededRandom(102);
  const byRow = Float32Array.from(rowNumbers(sample), () => 16 ** random() / 4);
  return { ...sample, weight: sample.group?.map((group) => byRow[group]) ?? byRow };
}

export function withLabels(sample: Sample, map: (label: number) => number): Sample {
  return { ...sample, label: sample.label.map(map) };
}

/** With base margins from `low` to `high`. */
export function withMargins(sample: Sample, outputs: number, low: number, high: number): Sample {
  const random = seededRandom(103);
  const margins = new Float32Array(rowNumbers(sample).length * outputs);
  return { ...sample, baseMargin: margins.map(() => low + (high - low) * random()) };
}

/** With numbers rounded to `digits` significant digits, so that fewer are distinct. */
export function rounded(sample: Sample, digits: number): Sample {
  return mapNumbers(sample, (value) => Number(value.toPrecision(digits)));
}

export function withoutCategories(sample: Sample): Sample {
  const numeric = Object.entries(sample.features).filter(([, column]) => !Array.isArray(column));
  return { ...sample, features: Object.fromEntries(numeric) };
}

/** As a sparse matrix without the missing cells, which then mean what `absent` says. */
export function asSparse(sample: Sample, absent: "missing" | "zero"): Sample {
  const filled = mapNumbers(sample, (value) => absent === "zero" ? value || 0 : value);
  return { ...filled, absent };
}
