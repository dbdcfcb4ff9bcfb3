// deno-lint-ignore-file no-control-regex -- signatures are binary
import { latin1Of } from "../../base/bytes.ts";
import type { Reader } from "./reader.ts";
import type { Source } from "./source/source.ts";

interface Format {
  /** As it reads in "data.bin is …". */
  readonly name: string;
  /** Matches the start of such a file, taken as one character a byte. */
  readonly signature: RegExp;
  /** Matches its end too, where a ZIP archive lists its files. */
  readonly ending?: RegExp;
  /** The way out, for a format that is refused. */
  readonly advice?: string;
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

const ZIP = /^PK\x03\x04/;
const SAVE_AS = "Save it as .xlsx or CSV.";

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
  {
    name: "an Excel workbook",
    signature: ZIP,
    ending: /xl\/workbook\d*\.xml/,
    load: async () => (await import("./xlsx/read_xlsx.ts")).readXlsx,
  },
  {
    name: "a binary Excel workbook (.xlsb)",
    signature: ZIP,
    ending: /xl\/workbook\.bin/,
    advice: SAVE_AS,
  },
  {
    name: "an OpenDocument spreadsheet (.ods)",
    signature: /^PK\x03\x04[^]{26,200}application\/vnd\.oasis\.opendocument\.spreadsheet/,
    advice: SAVE_AS,
  },
  { name: "a ZIP archive", signature: ZIP, advice: "Unpack it, and give the table in it." },
  {
    name: "an old Excel workbook (.xls) or one with a password",
    signature: /^\xd0\xcf\x11\xe0/,
    advice: "Save it as .xlsx without a password, or as CSV.",
  },
  {
    name: "ARFF",
    signature: /^(\xef\xbb\xbf)?(\s|%[^\r\n]*[\r\n])*@(relation|attribute)\s/i,
    load: async () => (await import("./arff/read_arff.ts")).readArff,
  },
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
  const tail = ZIP.test(start) ? Math.max(source.size - 16 * SIGNATURE_BYTES, 0) : source.size;
  const end = latin1Of(await source.read(tail, source.size));
  return FORMATS.find(({ signature, ending }) =>
    signature.test(start) && (ending?.test(end) ?? true)
  )!;
}

/** UTF-16 shows by its byte-order mark, or by the zero bytes of its first two characters. */
function asUtf8(bytes: Uint8Array): Uint8Array {
  const start = latin1Of(bytes.subarray(0, 4));
  const encoding = /^(\xff\xfe|([^\0]\0){2})/.test(start)
    ? "utf-16le"
    : /^(\xfe\xff|(\0[^\0]){2})/.test(start) && "utf-16be";
  return encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(bytes)) : bytes;
}
