/** Category dictionaries in XGBoost's model format: the `cats` object. */
import type { Feature } from "../../../data/schema.ts";
import type { Field } from "../field.ts";
import type { Value } from "./json.ts";

export type Dictionary = Pick<Feature & { kind: "category" }, "categories" | "numberType">;

/** XGBoost's numbers for the types of numeric categories. */
const FLOAT32 = 7;
const FLOAT64 = 8;
export const INT64 = 15;
const LAST_INTEGER_TYPE = 16;
/** UBJSON has no unsigned types wider than a byte, so XGBoost stores these as signed. */
const UNSIGNED_RANGES = new Map([[12, 2 ** 16], [14, 2 ** 32]]);

export function writeDictionaries(features: readonly Feature[]): Value {
  const dictionaries = features.map((it): Dictionary => it.kind === "category" ? it : {});
  const any = dictionaries.some(({ categories }) => categories);
  const encoded = any ? dictionaries.map(encode) : [];
  let end = 0;
  return {
    enc: encoded.map(({ json }) => json),
    feature_segments: new Int32Array(
      any ? [0].concat(encoded.map((it) => end += it.order.length)) : [],
    ),
    sorted_idx: new Int32Array(encoded.flatMap(({ order }) => order)),
  };
}

/** XGBoost recodes by binary search, so it wants the codes in its own order of their values. */
function encode({ categories = [], numberType }: Dictionary): { json: Value; order: number[] } {
  const codes = categories.map((_, code) => code);
  if (numberType !== undefined) {
    const numbers = categories.map(Number);
    const values = numberType === FLOAT32
      ? new Float32Array(numbers)
      : numberType === FLOAT64
      ? new Float64Array(numbers)
      : numbers;
    return {
      json: { type: numberType, values },
      order: codes.sort((a, b) => numbers[a] - numbers[b]),
    };
  }
  const encoder = new TextEncoder();
  const texts = categories.map((text) => new Int8Array(encoder.encode(text)));
  const offsets = new Int32Array(texts.length > 0 ? texts.length + 1 : 0);
  texts.forEach(({ length }, i) => offsets[i + 1] = offsets[i] + length);
  const values = new Int8Array(offsets.at(-1) ?? 0);
  texts.forEach((bytes, i) => values.set(bytes, offsets[i]));
  return {
    json: { offsets, values },
    order: codes.sort((a, b) => compareBytes(texts[a], texts[b])),
  };
}

/** As signed bytes, which is how XGBoost compares them. */
function compareBytes(a: Int8Array, b: Int8Array): number {
  const at = a.findIndex((byte, i) => i < b.length && byte !== b[i]);
  return at < 0 ? a.length - b.length : a[at] - b[at];
}

/** One for each feature, or none at all for a model without them. */
export function readDictionaries(cats: Field, features: number): Dictionary[] {
  const all = cats.or({}).get("enc").or([]);
  if (all.items().length === 0) return [];
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return all.items(features).map((json) => {
    if (json.get("type").present) {
      const numberType = json.get("type").integer(FLOAT32, LAST_INTEGER_TYPE);
      const range = UNSIGNED_RANGES.get(numberType) ?? 0;
      const categories = json.get("values").items().map((item) => {
        if (typeof item.value === "bigint") return String(item.value);
        const value = numberType <= FLOAT64 ? item.number() : item.integer(-(2 ** 63), 2 ** 63);
        return String(value < 0 ? value + range : value);
      });
      return { categories, numberType };
    }
    const bytes = new Uint8Array(json.get("values").integers(-128, 255));
    const offsets = json.get("offsets").integers(0, bytes.length);
    const categories = Array.from(offsets.subarray(1), (end, i) => {
      if (end < offsets[i]) json.get("offsets").fail("expected rising offsets");
      return decoder.decode(bytes.subarray(offsets[i], end));
    });
    return { categories };
  });
}
