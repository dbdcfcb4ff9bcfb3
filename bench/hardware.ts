import { arch, availableParallelism, cpus, platform, totalmem } from "node:os";
import process from "node:process";

/** The machine, and any cap on the instructions that Copse uses. */
export function hardware(): string {
  const cap = process.env.COPSE_CPU ? `, COPSE_CPU=${process.env.COPSE_CPU}` : "";
  return `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ` +
    `${Math.round(totalmem() / 2 ** 30)} GiB, ${platform()} ${arch()}${cap}`;
}
