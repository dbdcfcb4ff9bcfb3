import { InvalidArgumentError, Option } from "commander";
import { ABSENT } from "../core/data/contents.ts";

/** Parses the argument of an option that counts something. */
export function positiveInteger(text: string): number {
  const value = Number(text);
  if (!/^\d+$/.test(text) || value < 1 || !Number.isSafeInteger(value)) {
    throw new InvalidArgumentError("Expected a whole number of 1 or more.");
  }
  return value;
}

/** Gathers the arguments of an option that may be repeated. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function absentOption(byDefault: string): Option {
  return new Option("--absent <meaning>", `what a LIBSVM file leaves out (default: ${byDefault})`)
    .choices(ABSENT);
}

export function threadsOption(): Option {
  return new Option("--threads <n>", "threads to use (default: the CPUs available)")
    .argParser(positiveInteger);
}
