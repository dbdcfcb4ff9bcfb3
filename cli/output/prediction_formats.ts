import { extname } from "node:path";
import { UsageError } from "../../core/base/errors.ts";
import {
  type Pieces,
  predictionsAsCsv,
  predictionsAsJson,
  predictionsAsJsonLines,
} from "./prediction_text.ts";

type Writer = (columns: readonly string[], pieces: Pieces) => AsyncIterable<string | Uint8Array>;

const WRITERS = {
  csv: predictionsAsCsv,
  jsonl: predictionsAsJsonLines,
  async *arrow(columns, pieces) {
    const { predictionsAsArrow } = await import("./prediction_arrow.ts");
    yield* predictionsAsArrow(columns, pieces);
  },
} satisfies Record<string, Writer>;

export const PREDICTION_FORMATS = Object.keys(WRITERS);

const BY_ENDING: Readonly<Record<string, Writer>> = {
  ".json": predictionsAsJson,
  ".jsonl": WRITERS.jsonl,
  ".ndjson": WRITERS.jsonl,
  ".arrow": WRITERS.arrow,
  ".feather": WRITERS.arrow,
};

/** CSV under such a name would fail only later, in the program that opens it. */
const MISLEADING = [".parquet", ".arrows", ".xlsx", ".gz", ".zst", ".zip"];

export interface FormatFlags {
  format?: keyof typeof WRITERS;
  json?: boolean;
  out?: string;
}

export function writerOf({ format, json, out = "" }: FormatFlags): Writer {
  if (json) return predictionsAsJson;
  if (format) return WRITERS[format];
  const ending = extname(out).toLowerCase();
  if (!MISLEADING.includes(ending)) return BY_ENDING[ending] ?? WRITERS.csv;
  throw new UsageError(
    `Predictions cannot be written as ${ending}. End --out with .csv, .jsonl or .arrow, or add --format.`,
    { code: "bad_option" },
  );
}
