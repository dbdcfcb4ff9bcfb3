const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));

/** This many digits, and their power of ten, are exact in a double: one division rounds right. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, i) => Number(`1e${i}`));

/** A number such as -12.5, read without making a string. NaN for anything longer or less plain. */
export function shortDecimalAt(text: string, start: number, end: number): number {
  const negative = text.charCodeAt(start) === MINUS;
  let at = negative ? start + 1 : start, whole = 0, digits = 0, point = -1;
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) whole = whole * 10 + digit, digits++;
    else if (digit === POINT - ZERO && point < 0) point = digits;
    else break;
  }
  if (at !== end || digits === 0 || digits > EXACT_DIGITS) return NaN;
  const size = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
  return negative ? -size : size;
}
