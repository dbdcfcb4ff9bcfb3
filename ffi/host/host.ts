/** The host of Deno and Bun. */
import { cpuQuota } from "./cpu_quota.ts";
import { files } from "./files.ts";
import type { Host } from "./interface.ts";
import { builtin, isDeno } from "./runtime.ts";

const GZIP_PIECE_BYTES = 1 << 18;

export const host: Host = {
  cores() {
    // Bun misses a quota on a group above its own. Deno counts it, and would prompt for the files.
    const quota = isDeno ? Infinity : Math.max(1, Math.floor(cpuQuota()));
    return Math.min(builtin("node:os").availableParallelism(), quota);
  },

  /** One machine, and on Linux one set of CPUs. */
  identity() {
    const hash = builtin("node:crypto").createHash("sha256");
    try {
      hash.update(builtin("node:os").hostname());
      const status = builtin("node:fs").readFileSync("/proc/self/status", "utf8");
      hash.update(/^Cpus_allowed:.*/m.exec(status)![0]);
    } catch {
      // Without the permission or the file, what is known so far has to do.
    }
    return hash.digest("hex");
  },

  soon: (work) => void builtin("node:timers").setImmediate(work),
  sha256: (content) => plain(builtin("node:crypto").createHash("sha256").update(content).digest()),
  crc32: (bytes) => builtin("node:zlib").crc32(bytes),
  isAscii: (bytes) => builtin("node:buffer").isAscii(bytes),
  isUtf8: (bytes) => builtin("node:buffer").isUtf8(bytes),

  unpack(codec, packed, length) {
    const zlib = builtin("node:zlib");
    const unpack = {
      gzip: zlib.gunzipSync,
      brotli: zlib.brotliDecompressSync,
      zstd: zlib.zstdDecompressSync,
    }[codec];
    return plain(
      unpack(packed, { chunkSize: Math.max(length + 1, 64), maxOutputLength: length || 1 }),
    );
  },

  packZstd: (bytes) => builtin("node:zlib").zstdCompressSync(bytes),

  async *gunzip(packed) {
    const output = builtin("node:zlib").createGunzip({ chunkSize: GZIP_PIECE_BYTES });
    const input = builtin("node:stream").Readable.from(packed);
    input.on("error", (error) => output.destroy(error)).pipe(output);
    try {
      for await (const piece of output) yield { piece, used: output.bytesWritten };
    } finally {
      input.destroy();
    }
  },

  files,
};

/** `slice` on a Buffer does not copy, and callers expect it to. */
function plain({ buffer, byteOffset, length }: Uint8Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}
