import { InvalidArgumentError, Option } from "commander";
import { ABSENT } from "../../core/api/internal.ts";

/** Parses the argument of an option that counts something. */
export function positiveInteger(text: string): number {
  const value = Number(text);
  if (!/^\d+$/.test(text) || value < 1 || !Number.isSafeInteger(value)) {
    throw new InvalidArgumentError("Expected a whole number of 1 or more.");
  }
  return value;
}

export function integer(text: string): number {
  if (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("Expected a whole number.");
}

export function numbers(text: string): number[] {
  const values = text.split(",").map((part) => Number(part.trim() || NaN));
  if (values.every(Number.isFinite)) return values;
  throw new InvalidArgumentError("Expected a number, or several with commas between them.");
}

export function share(text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError("Expected a number between 0 and 1, such as 0.2.");
}

/** Gathers the arguments of an option that may be repeated. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function absentOption(byDefault: string): Option {
  return new Option("--absent <meaning>", `what a LIBSVM file leaves out (default: ${byDefault})`)
    .choices(ABSENT);
}

export function metricOption(): Option {
  return new Option(
    "--metric <name>",
    "metric, by its XGBoost name (repeatable; default: the objective's own)",
  ).argParser(collect);
}

export function threadsOption(): Option {
  return new Option("--threads <n>", "threads to use (default: the CPUs available)")
    .argParser(positiveInteger);
}
