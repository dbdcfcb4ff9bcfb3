import zlib from "node:zlib";
import { getCompressionCodec, setCompressionCodec } from "@uwdata/flechette/src/compression.js";
import lz4 from "lz4js";
import { MOST_BYTES } from "./arrow_messages.ts";
import { unpackLz4Frame } from "./lz4_frame.ts";

type Decoder = (packed: Uint8Array, length: number) => Uint8Array;

/** By the format's number for each. Feather files have the first by default. */
const DECODERS: readonly Decoder[] = [
  unpackLz4Frame,
  // The copy starts at a multiple of 8, as views of wider numbers need.
  (packed, length) =>
    new Uint8Array(zlib.zstdDecompressSync(packed, { maxOutputLength: length || 1 })),
];

/** flechette has one table of codecs for the whole program, so those that a program has set stay. */
export function provideCodecs(): void {
  DECODERS.forEach((decoder, id) => {
    if (getCompressionCodec(id)) return;
    setCompressionCodec(id, {
      decode(packed: Uint8Array, length: number) {
        const bytes = length >= 0 && length <= MOST_BYTES ? decoder(packed, length) : undefined;
        if (bytes?.length !== length) {
          throw new Error("a buffer does not unpack to its stated size");
        }
        return bytes;
      },
      encode: id === 0 ? lz4.compress : zlib.zstdCompressSync,
    });
  });
}
