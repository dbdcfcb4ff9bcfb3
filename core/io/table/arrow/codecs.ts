import { getCompressionCodec, setCompressionCodec } from "@uwdata/flechette/src/compression.js";
import lz4 from "lz4js";
import { host } from "../../../../ffi/host/host.ts";
import { MOST_BYTES } from "./messages.ts";

type Decoder = (packed: Uint8Array, length: number) => Uint8Array;

/** By the format's number for each. Feather files have the first by default. */
const DECODERS: readonly Decoder[] = [
  unpackLz4Frame,
  // The copy starts at a multiple of 8, as views of wider numbers need.
  (packed, length) => new Uint8Array(host.unpack("zstd", packed, length)),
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
      encode: id === 0 ? lz4.compress : host.packZstd,
    });
  });
}

const MAGIC = 0x184d2204;
const [HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [0x08, 0x10];
const STORED = 2 ** 31;

/**
 * Unpacks an LZ4 frame of at most `length` bytes. lz4js decodes only the blocks: it trusts the sizes
 * in a frame, so that one damaged byte takes it minutes, and misplaces the checksums of blocks.
 */
export function unpackLz4Frame(packed: Uint8Array, length: number): Uint8Array {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  if (view.getUint32(0, true) !== MAGIC) throw new Error("an LZ4 frame is invalid");
  const flags = packed[4];
  const bytes = new Uint8Array(length);
  let done = 0;
  for (let at = flags & HAS_SIZE ? 15 : 7;;) {
    const word = view.getUint32(at, true);
    if (word === 0) return bytes.subarray(0, done);
    const size = word % STORED;
    const block = packed.subarray(at + 4, at + 4 + size);
    if (word >= STORED) bytes.set(block, done);
    done = word >= STORED ? done + size : lz4.decompressBlock(block, bytes, 0, block.length, done);
    at += 4 + size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
}
