// deno-lint-ignore-file no-control-regex -- signatures are binary
import { latin1Of } from "../../base/bytes.ts";
import type { Reader } from "./reader.ts";
import type { Source } from "./source/source.ts";

interface Format {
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

/** An object, a list of rows, or a line that is a list. A header such as `[a],[b]` is none. */
const JSON_ROWS =
  /^(\xef\xbb\xbf)?\s*(\{\s*["}]|\[\s*([{[]|\]\s*$)|\[ *([-\d"]|null|true|false)[^\]\r\n]*\]\s*(\[|$))/;

/** LIBSVM text may open with a long comment. */
const SIGNATURE_BYTES = 1 << 16;

/** One layer of it is unpacked, and the format is then found again. */
export const GZIP: Format = { name: "gzipped twice", signature: /^\x1f\x8b/ };

/** The first match wins. Content decides, as pipes have no extension and files a wrong one. */
const FORMATS: readonly Format[] = [
  GZIP,
  {
    name: "Parquet",
    signature: /^PAR1(?![ -~])/,
    load: async () => (await import("./parquet/read_parquet.ts")).readParquet,
  },
  {
    name: "Arrow",
    signature: /^(ARROW1\0|\xff{4})/,
    load: async () => (await import("./arrow/read_arrow.ts")).readArrow,
  },
  { name: "Feather of version 1", signature: /^FEA1(?![ -~])/ },
  {
    name: "compressed with Zstandard, xz or bzip2",
    signature: /^(\x28\xb5\x2f\xfd|\xfd7zXZ|BZh\d1AY)/,
  },
  { name: "a tar archive", signature: /^[^]{257}ustar(\0| {2}\0)/ },
  { name: "a workbook or a ZIP archive", signature: /^(PK\x03\x04|\xd0\xcf\x11\xe0)/ },
  {
    name: "JSON",
    signature: JSON_ROWS,
    load: async () => (await import("./json/read_json.ts")).readJson,
  },
  {
    name: "JSON after a comment or a code fence",
    signature: /^(\xef\xbb\xbf)?((\/\/|\/\*|#|```).*[\r\n]+)+(\[\s*)?\{\s*"/,
  },
  {
    name: "LIBSVM",
    signature: LIBSVM,
    load: async () => (await import("./libsvm/read_libsvm.ts")).readLibsvm,
  },
  { name: "CSV", signature: /^/, load: async () => (await import("./csv/read_csv.ts")).readCsv },
];

export async function formatOf(source: Source): Promise<Format> {
  const start = latin1Of(asUtf8(await source.read(0, SIGNATURE_BYTES)));
  return FORMATS.find(({ signature }) => signature.test(start))!;
}

/** UTF-16 shows by its byte-order mark, or by the zero bytes of its first two characters. */
function asUtf8(bytes: Uint8Array): Uint8Array {
  const start = latin1Of(bytes.subarray(0, 4));
  const encoding = /^(\xff\xfe|([^\0]\0){2})/.test(start)
    ? "utf-16le"
    : /^(\xfe\xff|(\0[^\0]){2})/.test(start) && "utf-16be";
  return encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(bytes)) : bytes;
}
