import type { Compressors, FileMetaData } from "hyparquet";
import { host } from "../../../../ffi/host/host.ts";

/** The runtimes' own decoders, which are several times as fast as those in JavaScript. */
const NATIVE: Compressors = {
  GZIP: (input, length) => host.unpack("gzip", input, length),
  BROTLI: (input, length) => host.unpack("brotli", input, length),
  ZSTD: (input, length) => host.unpack("zstd", input, length),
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
