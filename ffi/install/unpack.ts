/** Turns a library that has travelled in a module into a file, which is all that a system loads. */
import { CopseError } from "../error.ts";
import { builtin, isDenied, isDeno, optionalVariable } from "../host/runtime.ts";
import { cacheFolder, isIntact, pathIn, sha256Of, store } from "./cache.ts";

export interface PackedLibrary {
  readonly sha256: string;
  /** The file, compressed with gzip and written in Base64. */
  readonly data: string;
}

const temporary = new Set<string>();

/** A path in the cache or, where there can be none, a temporary one for `discardIfTemporary`. */
export function unpack(packed: PackedLibrary): string {
  const { mkdtempSync, writeFileSync } = builtin("node:fs");
  const { tmpdir } = builtin("node:os");
  const { join } = builtin("node:path");
  const folder = cacheFolder();
  if (folder && isIntact(pathIn(folder, packed.sha256))) return pathIn(folder, packed.sha256);
  const library = decode(packed);
  try {
    if (folder) return store(folder, library);
  } catch (cause) {
    if (optionalVariable("COPSE_CACHE")) throw cannotUnpack(`COPSE_CACHE, ${folder}`, cause);
  }
  try {
    // Deno's own call needs no permission to read the environment.
    const own = isDeno
      ? Deno.makeTempDirSync({ prefix: "copse-" })
      : mkdtempSync(join(tmpdir(), "copse-"));
    const path = pathIn(own, packed.sha256);
    writeFileSync(path, library, { mode: 0o700 });
    temporary.add(path);
    return path;
  } catch (cause) {
    throw cannotUnpack(`${folder ? `${folder} or ` : ""}a temporary folder`, cause);
  }
}

/** A loaded library no longer needs its file. */
export function discardIfTemporary(path: string): void {
  const { rmdirSync, unlinkSync } = builtin("node:fs");
  const { dirname } = builtin("node:path");
  if (!temporary.delete(path)) return;
  try {
    unlinkSync(path);
    rmdirSync(dirname(path));
  } catch {
    // Windows keeps a file that is loaded, and leaves it to the cleaning of its temporary folder.
  }
}

function decode({ sha256, data }: PackedLibrary): Uint8Array {
  const { Buffer } = builtin("node:buffer");
  const { gunzipSync } = builtin("node:zlib");
  try {
    const library = gunzipSync(Buffer.from(data, "base64"));
    if (sha256Of(library) === sha256) return library;
  } catch {
    // Data that does not decompress is damaged too.
  }
  throw new CopseError(
    `The native library in Copse's package is damaged: its SHA-256 is not ${sha256}. ` +
      "Install Copse again.",
    { code: "no_library" },
  );
}

function cannotUnpack(place: string, cause: unknown): Error {
  return new CopseError(
    isDenied(cause)
      ? "Copse needs permission to unpack its native library. " +
        'Add --allow-ffi --allow-read --allow-write --allow-env after "deno run".'
      : `Cannot unpack Copse's native library into ${place} (${(cause as Error).message}). ` +
        "Set COPSE_CACHE to a folder that you may write to.",
    { code: isDenied(cause) ? "permission_denied" : "no_library", cause },
  );
}
