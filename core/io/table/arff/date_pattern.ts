/** Dates as the patterns of Java's `SimpleDateFormat` describe them. */

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const ZONE = "(Z|UTC|GMT|(?:GMT)?[-+]\\d\\d(?::?\\d\\d)?)";

/** Gives milliseconds since 1970, or NaN. Undefined for a pattern with weeks or eras. */
export function dateParser(pattern: string): ((text: string) => number) | undefined {
  const pieces = pattern.match(/'[^']*'|([a-zA-Z])\1*|[^]/g) ?? [];
  const fields = pieces.filter((piece) => /^[a-zA-Z]/.test(piece));
  if (fields.some((field) => !/^[yMdHkhKmsSaEzZX]/.test(field))) return undefined;
  const whole = new RegExp(`^${pieces.map((it, i) => sourceOf(it, pieces[i + 1])).join("")}$`, "i");
  const shortYears = fields.some((field) => /^yy?$/.test(field));
  return (text) => {
    const found = whole.exec(text);
    if (!found) return NaN;
    return timeOf(Object.fromEntries(fields.map(([key], i) => [key, found[i + 1]])), shortYears);
  };
}

function sourceOf(piece: string, next = ""): string {
  if (/^(MMM|E|a)/.test(piece)) return "([a-z]+)";
  if (/^[zZX]/.test(piece)) return ZONE;
  // The number of letters counts only where nothing divides two numbers, as in yyyyMMdd.
  if (/^[a-zA-Z]/.test(piece)) {
    return /^[ydHkhKmsS]|^MM?$/.test(next) ? `(\\d{${piece.length}})` : "(\\d+)";
  }
  const literal = piece.length > 1 ? piece.slice(1, -1) || "'" : piece;
  return literal.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

function timeOf(parts: Record<string, string | undefined>, shortYears: boolean): number {
  const { y = "1970", M = "1", d = 1, H, k, h, K, m = 0, s = 0, S = "0", a = "" } = parts;
  const year = Number(y) + (shortYears && y.length === 2 ? Number(y) < 69 ? 2000 : 1900 : 0);
  const month = /\d/.test(M) ? Number(M) - 1 : MONTHS.indexOf(M.slice(0, 3).toLowerCase());
  const halfDay = Number(h ?? K ?? 0) % 12 + (/^p/i.test(a) ? 12 : 0);
  const hour = Number(H ?? (k === "24" ? 0 : k) ?? halfDay);
  const day = new Date(0);
  day.setUTCFullYear(year, month, Number(d));
  const isReal = day.getUTCMonth() === month && hour < 24 && Number(m) < 60 && Number(s) < 60;
  const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?/
    .exec(parts.z ?? parts.Z ?? parts.X ?? "") ?? [];
  const offset = (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes));
  const seconds = 60 * (60 * hour + Number(m) - offset) + Number(s);
  const millis = S.length > 3 ? 1000 * Number(`0.${S}`) : Number(S);
  return isReal ? day.getTime() + 1000 * seconds + millis : NaN;
}
