/** The caller asked for something that makes no sense: an unknown parameter, a bad option. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** The call is fine, but the data or the model file is not. */
export class DataError extends Error {
  override readonly name = "DataError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Receives what is worth telling the user but is no reason to stop. */
export type WarningHandler = (message: string) => void;

export const warnOnConsole: WarningHandler = (message) => console.warn(`copse: ${message}`);

/** Folds and batches meet the same problem again. `topicOf` tells which messages are the same. */
export function eachOnce(
  handler: WarningHandler,
  topicOf = (message: string): string => message,
): WarningHandler {
  const told = new Set<string>();
  return (message) => {
    if (told.size < told.add(topicOf(message)).size) handler(message);
  };
}

/** A value as a message shows it: text is quoted and cut short. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  }
  // Deeper lists are left out, since a file can nest them without end.
  if (Array.isArray(value)) return depth < 2 ? `[${showList(value, 8, depth + 1)}]` : "[…]";
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null || value instanceof Date) return String(value);
  return `an object${ArrayBuffer.isView(value) ? ` (${value.constructor.name})` : ""}`;
}

/** The first few of `values`, and how many more there are. */
export function showList(values: readonly unknown[], limit = 8, depth = 0): string {
  const shown = values.slice(0, limit).map((value) => show(value, depth)).join(", ");
  return values.length > limit ? `${shown} and ${values.length - limit} more` : shown;
}
