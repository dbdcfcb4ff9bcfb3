import { pythonPath } from "../scripts/python.mjs";

export interface Library {
  readonly name: string;
  /** Tells apart two ways of using one library. */
  readonly variant?: string;
  /** Makes one measurement, from the project root. See job.ts. */
  readonly command: readonly [program: string, ...args: string[]];
}

export const RUNTIMES = { deno: "Copse (Deno)", bun: "Copse (Bun)" };
export type Runtime = keyof typeof RUNTIMES;

/** The library that speeds, losses and scores are given against. */
export const REFERENCE = "XGBoost";

export function copse(runtime: Runtime, script: string): Library {
  const flags = runtime === "deno" ? ["run", "-A", "--v8-flags=--expose-gc"] : ["--expose-gc"];
  return { name: RUNTIMES[runtime], command: [runtime, ...flags, script] };
}

export function peer(name: string, script: string, variant?: string): Library {
  return { name, variant, command: [pythonPath, script] };
}

export function isCopse({ name }: Library): boolean {
  return Object.values(RUNTIMES).includes(name);
}

export function fullName({ name, variant }: Library): string {
  return variant ? `${name} ${variant}` : name;
}
