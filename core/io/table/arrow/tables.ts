import { createTable } from "@uwdata/flechette/src/decode/table-from-ipc.js";
import type { DictionaryBatch, RecordBatch, Schema } from "@uwdata/flechette/src/types.ts";
import type { ArrowTable } from "../../../table/arrow_cells.ts";
import type { Source } from "../source/source.ts";
import { provideCodecs } from "./codecs.ts";
import { arrowMessages, MOST_BYTES } from "./messages.ts";

/** Small record batches are decoded together, up to about this size. */
const GROUP_BYTES = 1 << 20;
/** What the description of one column of one record batch takes in memory. */
const NODE_BYTES = 256;

/** Numbers and times are read from the buffers, so nothing is to be converted. */
const AS_STORED = { useBigInt: true, useBigIntTimestamp: true };

/** An Arrow file or stream as tables of one record batch, or of a few. The last may be empty. */
export async function* arrowTables(source: Source): AsyncGenerator<ArrowTable> {
  provideCodecs();
  let schema: Schema | undefined;
  let dictionaries: DictionaryBatch[] = [];
  let dictionaryBytes = 0;
  const records: RecordBatch[] = [];
  let recordBytes = 0;

  function decode(): ArrowTable {
    if (!schema) throw new Error("its schema is absent");
    recordBytes = 0;
    const data = { schema, dictionaries, records: records.splice(0), metadata: null };
    const table = createTable(data, AS_STORED);
    if (table.children.every(({ length }: { length: number }) => length === table.numRows)) {
      return table;
    }
    throw new Error("its columns differ in length");
  }

  for await (const { type, content } of arrowMessages(source)) {
    if (type === "schema") {
      if (content.endianness !== 0) throw new Error("it is big-endian");
      if (schema && describe(schema) !== describe(content)) throw new Error("its schema changes");
      schema = content;
    } else if (type === "dictionary") {
      checkLengths(content.data);
      if (!content.isDelta) {
        if (records.length > 0) yield decode();
        dictionaries = dictionaries.filter(({ id }) => id !== content.id);
        dictionaryBytes = dictionaries.reduce((sum, { body }) => sum + body!.length, 0);
      }
      dictionaries.push(content);
      dictionaryBytes += content.body!.length;
    } else {
      checkLengths(content);
      records.push(content);
      recordBytes += content.body!.length + NODE_BYTES * content.nodes.length;
      // Each table decodes the dictionaries anew, which must not outweigh its rows.
      if (recordBytes >= Math.max(GROUP_BYTES, dictionaryBytes)) yield decode();
    }
  }
  yield decode();
}

function describe({ fields }: Schema): string {
  return JSON.stringify(fields.map(({ name, type }) => [name, type]));
}

function checkLengths({ length = 0, nodes }: RecordBatch): void {
  const fits = length >= 0 && length <= MOST_BYTES && (nodes[0]?.length ?? length) === length;
  if (!fits) throw new Error("a record batch misstates its length");
}
