// flechette's decoders are used directly, because `tableFromIPC` needs the whole file in memory.
import { decodeBlocks } from "@uwdata/flechette/src/decode/block.js";
import { decodeDictionaryBatch } from "@uwdata/flechette/src/decode/dictionary-batch.js";
import { decodeRecordBatch } from "@uwdata/flechette/src/decode/record-batch.js";
import { decodeSchema } from "@uwdata/flechette/src/decode/schema.js";
import type { DictionaryBatch, RecordBatch, Schema } from "@uwdata/flechette/src/types.ts";
import {
  readInt16,
  readInt32,
  readInt64,
  readObject,
  readOffset,
  readUint8,
} from "@uwdata/flechette/src/util/read.js";
import { DataError } from "../../../base/errors.ts";
import type { Source } from "../source/source.ts";

/** Arrow's own offsets into a buffer go no further, and Bun's arrays not much. */
export const MOST_BYTES = 2 ** 31 - 1;

type Message =
  | { readonly type: "schema"; readonly content: Schema }
  | { readonly type: "dictionary"; readonly content: DictionaryBatch }
  | { readonly type: "records"; readonly content: RecordBatch };

/** By the number of a message's type, from 1. */
const DECODERS = [
  ["schema", decodeSchema],
  ["dictionary", decodeDictionaryBatch],
  ["records", decodeRecordBatch],
] as const;

const MAGIC = "ARROW1";
const CONTINUATION = -1;

/** The messages of an Arrow file or stream, with each dictionary before the rows that use it. */
export async function* arrowMessages(source: Source): AsyncGenerator<Message> {
  if (isMagic(await source.read(0, MAGIC.length))) return yield* fileMessages(source);
  for (let at = 0; at < source.size;) {
    const { message, end } = await messageAt(source, at);
    if (message) yield message;
    at = end;
  }
}

/** Only the footer is to be trusted: some writers put the dictionaries after the rows. */
async function* fileMessages(source: Source): AsyncGenerator<Message> {
  const end = source.size - MAGIC.length - 4;
  const tail = await exactly(source, end, MAGIC.length + 4);
  if (!isMagic(tail.subarray(4))) throw new Error("its footer is absent");
  const length = readInt32(tail, 0);
  const field = readObject(guarded(await exactly(source, end - length, length)), 0);
  const version = field(4, readInt16, 0);
  const content = field(6, (bytes: Uint8Array, at: number) => decodeSchema(bytes, at, version));
  yield { type: "schema", content };
  for (const { offset } of [...field(8, decodeBlocks, []), ...field(10, decodeBlocks, [])]) {
    const { message } = await messageAt(source, offset);
    if (!message) throw new Error("a record batch is absent");
    yield message;
  }
}

/** There is no message at the end of a stream, after which another stream may start. */
async function messageAt(
  source: Source,
  start: number,
): Promise<{ message?: Message; end: number }> {
  const prefix = await exactly(source, start, 8);
  // Before version 0.15 the length came first.
  const skipped = readInt32(prefix, 0) === CONTINUATION ? 4 : 0;
  const [at, length] = [start + skipped + 4, readInt32(prefix, skipped)];
  if (length === 0) return { end: at };
  const head = guarded(await exactly(source, at, length));
  const field = readObject(head, 0);
  const decoder = DECODERS[field(6, readUint8, 0) - 1];
  if (!decoder) throw new Error("a message is of an unknown type");
  const [type, decode] = decoder;
  const body = await exactly(source, at + length, field(10, readInt64, 0));
  const content = { ...decode(head, field(8, readOffset, 0), field(4, readInt16, 0)), body };
  return { message: { type, content } as Message, end: at + length + body.length };
}

function exactly(source: Source, start: number, length: number): Promise<Uint8Array> {
  if (!(start >= 0 && length >= 0 && start + length <= source.size)) {
    throw new Error("it ends early");
  }
  if (length <= MOST_BYTES) return source.read(start, start + length);
  throw new DataError(
    `${source.path} has a record batch of more than 2 GiB, which is the limit. ` +
      "Write it in smaller batches.",
    { code: "too_large", file: source.path },
  );
}

/** flechette reads zeros beyond the end, so that one damaged count could fill the memory. */
function guarded(bytes: Uint8Array): Uint8Array {
  return new Proxy(bytes, {
    get(_, key) {
      const value = Reflect.get(bytes, key);
      if (value === undefined) throw new RangeError("its metadata points beyond its end");
      return typeof value === "function" ? value.bind(bytes) : value;
    },
  });
}

function isMagic(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes) === MAGIC;
}
