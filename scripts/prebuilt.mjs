// @ts-check
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { root, TaskError } from "./run.mjs";
import { zig } from "./toolchain.mjs";

/** Zig's target and the library's file, by the names of ffi/install/platform.ts. */
const PLATFORMS = {
  "linux-x64": ["x86_64-linux-gnu.2.17", "libcopse.so"],
  "linux-x64-musl": ["x86_64-linux-musl", "libcopse.so"],
  "linux-arm64": ["aarch64-linux-gnu.2.17", "libcopse.so"],
  "linux-arm64-musl": ["aarch64-linux-musl", "libcopse.so"],
  "darwin-x64": ["x86_64-macos", "libcopse.dylib"],
  "darwin-arm64": ["aarch64-macos", "libcopse.dylib"],
  "win32-x64": ["x86_64-windows-gnu", "copse.dll"],
};

const REQUIRE = "declare const require: (path: string) => { default: PackedLibrary };";

/**
 * Builds every platform's library, and writes each as a module into a copy of ffi/.
 *
 * @param {string} ffi
 */
export function addPrebuilt(ffi) {
  zig("build", "release", ...Object.values(PLATFORMS).map(([target]) => `-Dplatform=${target}`));
  mkdirSync(join(ffi, "prebuilt"));
  const entries = Object.entries(PLATFORMS).map(([name, [target, file]]) => {
    const library = readFileSync(join(root, "zig-out", target, file));
    const sha256 = createHash("sha256").update(library).digest("hex");
    const data = gzipSync(library, { level: 9 }).toString("base64");
    const module = `export default {\n  sha256: "${sha256}",\n  data: "${data}",\n};\n`;
    writeFileSync(join(ffi, "prebuilt", `${name}.ts`), module);
    // Bundlers follow only literal paths. That of `require` has to suit .ts and .js alike.
    return `  "${name}": {
    import: () => import("../prebuilt/${name}.ts"),
    require: () => require("../prebuilt/${name}"),
  },\n`;
  });
  const table = join(ffi, "install", "prebuilt.ts");
  const source = readFileSync(table, "utf8");
  if (!source.endsWith(" = {};\n")) throw new TaskError(`${table}: expected an empty table last.`);
  writeFileSync(table, source.replace(/\{\};\n$/, `{\n${entries.join("")}};\n\n${REQUIRE}\n`));
}
