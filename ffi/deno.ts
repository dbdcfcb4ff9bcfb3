import process from "node:process";
import type { Binding, NativeFunction } from "./binding.ts";

export const isDeno: boolean = "Deno" in globalThis;

export const openInDeno: Binding = (path, declarations) => {
  const symbols = Object.fromEntries(
    Object.entries(declarations).map(([name, parameters]) => [
      name,
      { parameters, result: "i32" as const },
    ]),
  );
  return Deno.dlopen(path, symbols).symbols as unknown as Record<string, NativeFunction>;
};

export function isDenied(error: unknown): boolean {
  return isDeno && error instanceof Deno.errors.NotCapable;
}

/** An optional setting is no reason to prompt for a permission, or to fail without it. */
export function optionalVariable(name: string): string | undefined {
  const allowed = !isDeno ||
    Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
  return allowed ? process.env[name] : undefined;
}
