/** Numbers and names, as people read them. */

/** Six significant digits, without trailing zeros. */
export function formatScore(score: number): string {
  return String(Number(score.toPrecision(6)));
}

/** `count(3000, "row")` is "3,000 rows". */
export function count(n: number, noun: string, plural = `${noun}s`): string {
  // The first call of toLocaleString loads the runtime's locale data, which slows a short command.
  return `${String(n).replace(/\B(?=(\d{3})+$)/g, ",")} ${n === 1 ? noun : plural}`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** A name from a file, without the characters that steer a terminal or reverse the text around it. */
export function printable(name: string): string {
  return name.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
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
