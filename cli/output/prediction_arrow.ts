// flechette's encoders are used directly, because `tableToIPC` needs all rows in memory.
import { EOS, MAGIC, MessageHeader } from "@uwdata/flechette/src/constants.js";
import { field, float32 } from "@uwdata/flechette/src/data-types.js";
import { Builder } from "@uwdata/flechette/src/encode/builder.js";
import { writeFooter } from "@uwdata/flechette/src/encode/footer.js";
import { writeMessage } from "@uwdata/flechette/src/encode/message.js";
import { encodeRecordBatch } from "@uwdata/flechette/src/encode/record-batch.js";
import { encodeSchema } from "@uwdata/flechette/src/encode/schema.js";
import { MemorySink } from "@uwdata/flechette/src/encode/sink.js";
import type { Block } from "@uwdata/flechette/src/types.ts";
import { Buffer } from "node:buffer";
import type { Pieces } from "./prediction_text.ts";

/** An Arrow IPC file (Feather) of float32 columns, with a record batch for each piece. */
export async function* predictionsAsArrow(
  columns: readonly string[],
  pieces: Pieces,
): AsyncGenerator<Uint8Array> {
  const schema = { fields: columns.map((name) => field(name, float32(), false)) };
  const sink = new MemorySink();
  const builder = new Builder(sink);
  const written = (): Uint8Array => Buffer.concat(sink.buffers.splice(0));
  const blocks: Block[] = [];

  builder.addBuffer(MAGIC);
  writeMessage(builder, MessageHeader.Schema, encodeSchema(builder, schema), 0);
  for await (const values of pieces) {
    if (values.length === 0) continue;
    const { body, ...layout } = recordBatchOf(values, columns.length);
    const header = encodeRecordBatch(builder, layout);
    writeMessage(builder, MessageHeader.RecordBatch, header, body.length, blocks);
    builder.addBuffer(body);
    yield written();
  }
  builder.addBuffer(EOS);
  writeFooter(builder, schema, [], blocks, null);
  yield written();
}

function recordBatchOf(rowMajor: Float32Array, width: number) {
  const rows = rowMajor.length / width;
  // Each column starts at a multiple of 8 bytes.
  const stride = rows + rows % 2;
  const values = new Float32Array(stride * width);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < width; column++) values[column * stride + row] = rowMajor[at++];
  }
  const offsets = Array.from({ length: width }, (_, column) => 4 * stride * column);
  return {
    body: new Uint8Array(values.buffer),
    nodes: offsets.map(() => ({ length: rows, nullCount: 0 })),
    // With no nulls, a column's first buffer, which would mark them, is empty.
    regions: offsets.flatMap((offset) => [{ offset, length: 0 }, { offset, length: 4 * rows }]),
    variadic: [],
  };
}
