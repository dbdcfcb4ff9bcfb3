import zlib from "node:zlib";
import type { Compressors, FileMetaData } from "hyparquet";

/** The runtimes' own decoders, which are several times as fast as those in JavaScript. */
const NATIVE: Compressors = {
  GZIP: (input, length) => own(zlib.gunzipSync(input, sized(length))),
  BROTLI: (input, length) => own(zlib.brotliDecompressSync(input, sized(length))),
  ZSTD: (input, length) => own(zlib.zstdDecompressSync(input, sized(length))),
};

/** Decoders for the codecs that a file uses. */
export async function codecsFor(metadata: FileMetaData): Promise<Compressors> {
  const covered = metadata.row_groups.every(({ columns }) =>
    columns.every(({ meta_data }) => {
      const codec = meta_data?.codec ?? "UNCOMPRESSED";
      return codec === "UNCOMPRESSED" || codec in NATIVE;
    })
  );
  return covered ? NATIVE : { ...(await import("hyparquet-compressors")).compressors, ...NATIVE };
}

/** A page states its size, so one buffer is enough. */
function sized(length: number) {
  return { chunkSize: Math.max(length + 1, 64) };
}

/** A plain view: `slice` on a Buffer does not copy, and the decoders expect it to. */
function own({ buffer, byteOffset, length }: Uint8Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}
