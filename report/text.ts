/** Names and numbers as drawings show them. No font is at hand, so widths are estimates. */
import { printable } from "../core/base/text.ts";

/** The widths of characters at 11 pixels, in the widest of the common system fonts. */
const WIDTHS = [
  [/[ijl.,:;'|!() ]/, 4],
  [/[frt]/, 4.6],
  [/[mwMW@%&\u2026-\u{10ffff}]/u, 11],
  [/[\p{Lu}<>=+#]/u, 8.2],
] as const;

export function widthOf(text: string): number {
  return [...text].reduce(
    (sum, character) => sum + (WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 6.9),
    0,
  );
}

/** A name as one line of at most `width`. It keeps its end, which often tells it from others. */
export function clip(name: string, width = 140): string {
  const characters = [...printable(name)];
  if (characters.length < width && widthOf(characters.join("")) <= width) {
    return characters.join("");
  }
  for (let kept = Math.min(characters.length, Math.ceil(width / 4));; kept--) {
    const tail = Math.floor(kept / 3);
    const ends = [characters.slice(0, kept - tail), characters.slice(characters.length - tail)];
    const text = ends.map((part) => part.join("")).join("…");
    if (widthOf(text) <= width || kept === 1) return text;
  }
}

/** Short enough for an axis, at any size. */
export function brief(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e4)) return String(Number(value.toPrecision(5)));
  if (!(size >= 1e4 && size < 1e15)) return value.toExponential(2).replace(/\.?0+e/, "e");
  return value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 5 });
}
