/** The shortest decimal that reads back as the same float32. */
export function formatFloat32(value: number): string {
  return String(shortest(value));
}

/** The double with the fewest digits that rounds to the same float32 as `value`. */
export function shortest(value: number): number {
  const single = Math.fround(value);
  if (!Number.isFinite(single) || (Number.isInteger(single) && Math.abs(single) < 2 ** 24)) {
    return single;
  }
  // Any float32 that fewer digits can spell comes out of six with trailing zeros.
  for (let digits = 6; digits < 9; digits++) {
    const rounded = Number(single.toPrecision(digits));
    if (Math.fround(rounded) === single) return rounded;
  }
  return Number(single.toPrecision(9));
}
