// deno-lint-ignore-file no-control-regex -- signatures are binary
import type { Reader } from "./reader.ts";

export interface Format {
  /** As it reads in "data.bin is …". */
  readonly name: string;
  /** Matches the start of such a file, taken as one character a byte. */
  readonly signature: RegExp;
  /** Absent for a format that is listed only so that it is refused rather than misread. */
  readonly load?: () => Promise<Reader>;
}

const NUMBER = /[-+]?(?:[.\d]+(?:e[-+]?\d+)?|nan|inf)/.source;
const LABEL = `${NUMBER}(?:[:,]${NUMBER})*`;
const GAP = /(?:[ \t]|\xc2\xa0)/.source;

/** A label and an entry, after any blank lines, comments and rows without entries. */
const LIBSVM = new RegExp(
  `^(?:\xef\xbb\xbf)?(?:${GAP}*(?:${NUMBER}(?::${NUMBER})?${GAP}*)?(?:#.*)?[\r\n])*` +
    `${GAP}*${LABEL}${GAP}+(?:qid|-?\\d+):[^\\s:]*(?:\\s|$)`,
  "i",
);

/** The first match wins. Content decides, as pipes have no extension and files a wrong one. */
export const FORMATS: readonly Format[] = [
  {
    name: "Parquet",
    signature: /^PAR1(?![ -~])/,
    load: async () => (await import("./parquet.ts")).readParquet,
  },
  { name: "an Arrow file", signature: /^(ARROW1\0|\xff{4})/ },
  { name: "compressed", signature: /^(\x1f\x8b|\x28\xb5\x2f\xfd|\xfd7zXZ|BZh\d1AY)/ },
  { name: "a workbook or a ZIP archive", signature: /^(PK\x03\x04|\xd0\xcf\x11\xe0)/ },
  { name: "JSON", signature: /^(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[{[])/ },
  { name: "LIBSVM", signature: LIBSVM, load: async () => (await import("./libsvm.ts")).readLibsvm },
  { name: "CSV", signature: /^/, load: async () => (await import("./csv.ts")).readCsv },
];
