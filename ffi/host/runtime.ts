/** Which runtime this is, and what it allows. */
import { CopseError } from "../error.ts";

export const isDeno: boolean = "Deno" in globalThis;
export const isBun: boolean = "Bun" in globalThis;

interface Builtins {
  "node:buffer": typeof import("node:buffer");
  "node:child_process": typeof import("node:child_process");
  "node:crypto": typeof import("node:crypto");
  "node:fs": typeof import("node:fs");
  "node:fs/promises": typeof import("node:fs/promises");
  "node:module": typeof import("node:module");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:process": typeof import("node:process");
  "node:stream": typeof import("node:stream");
  "node:timers": typeof import("node:timers");
  "node:url": typeof import("node:url");
  "node:zlib": typeof import("node:zlib");
  "bun:ffi": unknown;
}

/** A module of the runtime, at its first use. An import would tie every program to all of them. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return (process?.getBuiltinModule?.(name) ?? refuseRuntime()) as Builtins[Name];
}

/** What belongs to this runtime, of things that each has its own way. */
export function forRuntime<T>(ways: { readonly deno: T; readonly bun: T }): T {
  return isDeno ? ways.deno : isBun ? ways.bun : refuseRuntime();
}

export function refuseRuntime(): never {
  throw new CopseError("Copse runs on Deno and Bun. Start it with one of them.", {
    code: "unsupported_runtime",
  });
}

export function isDenied(error: unknown): boolean {
  return isDeno && error instanceof Deno.errors.NotCapable;
}

/** An optional setting is no reason to prompt for a permission, or to fail without it. */
export function optionalVariable(name: string): string | undefined {
  const allowed = !isDeno ||
    Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
  return allowed ? builtin("node:process").env[name] : undefined;
}
