import type { Binding, NativeFunction } from "./binding.ts";

export const openInDeno: Binding = (path, declarations) => {
  const symbols = Object.fromEntries(
    Object.entries(declarations).map(([name, parameters]) => [
      name,
      { parameters, result: "i32" as const },
    ]),
  );
  return Deno.dlopen(path, symbols).symbols as unknown as Record<string, NativeFunction>;
};
