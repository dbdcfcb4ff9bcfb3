import { builtin } from "../host/runtime.ts";
import type { Binding, NativeFunction } from "./binding.ts";

/** The part of bun:ffi that is used. Importing the module by name would fail under Deno. */
interface BunFfi {
  dlopen(
    path: string,
    symbols: Record<string, { args: string[]; returns: string }>,
  ): { symbols: Record<string, NativeFunction> };
}

/** Bun closes a library that is garbage collected, even while its functions are in use. */
const opened: unknown[] = [];

export const openInBun: Binding = (path, declarations) => {
  const symbols = Object.fromEntries(
    Object.entries(declarations).map(([name, parameters]) => [
      name,
      { args: parameters.map((type) => type === "buffer" ? "ptr" : type), returns: "i32" },
    ]),
  );
  const library = (builtin("bun:ffi") as BunFfi).dlopen(path, symbols);
  opened.push(library);
  return library.symbols;
};
