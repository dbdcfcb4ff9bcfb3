// hyparquet's page decoders are used directly. Its column reader makes an object for every 64-bit
// cell and treats each nullable column as a nested one, which triples the time on a large file.
import type {
  ColumnMetaData,
  Compressors,
  DecodedArray,
  ParquetParsers,
  SchemaElement,
  SchemaTree,
} from "hyparquet";
import { readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { decompressPage, readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { DAY_MS, millisOf } from "../../../table/times.ts";
import type { Source } from "../source/source.ts";
import { storedPages, viewOf } from "./stored_pages.ts";

/** Consecutive rows of a flat column. */
export interface Page {
  readonly rows: number;
  /** 1 for each row that has a value and 0 for a null. Absent when there are no nulls. */
  readonly present: readonly number[] | undefined;
  /** One for each row that is not null: the value, or its position in `dictionary`. */
  readonly cells: DecodedArray;
  readonly dictionary: DecodedArray | undefined;
}

/** Times as plain milliseconds, where hyparquet would make a Date for each cell. */
const PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (millis) => Number(millis),
  timestampFromMicroseconds: (micros) => millisOf(micros, 1000n),
  timestampFromNanoseconds: (nanos) => millisOf(nanos, 1_000_000n),
  dateFromDays: (days) => days * DAY_MS,
};

/** Thrown for bytes that no annotation calls text, and that are not UTF-8 either. */
export class NotText extends Error {}

const strictDecoder = new TextDecoder("utf-8", { fatal: true });

/** A lenient decoder would spell different bytes alike, and so merge their categories. */
const UNANNOTATED: ParquetParsers = {
  ...PARSERS,
  stringFromBytes(bytes) {
    try {
      return bytes && strictDecoder.decode(bytes);
    } catch {
      throw new NotText();
    }
  },
};

/** Decodes one column of one row group. `schemaPath` leads from the root to the column. */
export async function* parquetPages(
  source: Source,
  chunk: ColumnMetaData,
  schemaPath: SchemaTree[],
  compressors: Compressors,
): AsyncGenerator<Page> {
  const { type, codec, path_in_schema: pathInSchema } = chunk;
  const element = withConvertedType(schemaPath.at(-1)!.element);
  const parsers = element.converted_type || element.logical_type ? PARSERS : UNANNOTATED;
  // A cell has a value when it and every struct around it have one.
  const fullLevel =
    schemaPath.slice(1).filter((it) => it.element.repetition_type !== "REQUIRED").length;
  const decoder = { pathInSchema, type, element, schemaPath, codec, compressors, parsers };
  const stored = storedPages(source, chunk);
  let dictionary: DecodedArray | undefined;

  for (let left = Number(chunk.num_values); left > 0;) {
    const { header, body } = (await stored.next()).value;
    if (header.type === "DICTIONARY_PAGE") {
      if (header.uncompressed_page_size === 0) {
        // A column of nulls has an empty dictionary, on which the LZ4 decoder fails.
        dictionary = [];
        continue;
      }
      const { data } = readPage(viewOf(body), header, decoder, undefined, undefined, 0);
      dictionary = convert(data!, decoder);
      continue;
    }
    const { data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
    const details = v1 ?? v2;
    if (!details || !(details.num_values >= 0 && details.num_values <= left)) {
      throw new Error("a page header is invalid");
    }
    const { definitionLevels, dataPage } = v1
      ? readDataPage(decompressPage(body, size, codec, compressors), v1, decoder)
      : readDataPageV2(body, header, decoder);

    const rows = details.num_values;
    const indexed = details.encoding.endsWith("_DICTIONARY");
    if (indexed && !dictionary && dataPage.length > 0) throw new Error("a dictionary is absent");
    yield {
      rows,
      present: dataPage.length === rows
        ? undefined
        : fullLevel === 1
        ? definitionLevels
        : definitionLevels!.map((level) => Number(level === fullLevel)),
      cells: indexed ? dataPage : convert(dataPage, decoder),
      dictionary: indexed ? dictionary : undefined,
    };
    left -= rows;
  }
}

/** hyparquet knows decimals and dates only by their older annotation, which a writer may omit. */
function withConvertedType(element: SchemaElement): SchemaElement {
  const logical = element.logical_type;
  if (logical?.type === "DATE") return { ...element, converted_type: "DATE" };
  if (logical?.type !== "DECIMAL") return element;
  return { ...element, converted_type: "DECIMAL", scale: logical.scale };
}
