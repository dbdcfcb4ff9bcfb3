import { InvalidArgumentError } from "commander";

export function count(text: string): number {
  const value = Number(text);
  if (Number.isInteger(value) && value > 0) return value;
  throw new InvalidArgumentError("Expected a whole number above 0.");
}

/** Parses the arguments of an option that takes several counts. */
export function counts(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, count(text)];
}
