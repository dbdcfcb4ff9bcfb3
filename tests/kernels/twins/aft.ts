/** The twin of zig/objective/aft.zig, for margins within a few sigmas of their bounds. */

/** By the series 1/2 + density · (z + z³/3 + z⁵/15 + …). */
function normalBelow(z: number): number {
  let total = 0;
  for (let term = z, n = 3; total + term !== total; term *= z * z / n, n += 2) total += term;
  return 0.5 + total * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
}

/** The distribution function, and its first three derivatives. */
const NOISES = {
  normal(z) {
    const f = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
    return [normalBelow(z), f, -z * f, (z * z - 1) * f];
  },
  logistic(z) {
    const w = Math.exp(z);
    const f = w / (1 + w) ** 2;
    return [w / (1 + w), f, f * (1 - w) / (1 + w), f * (w * w - 4 * w + 1) / (1 + w) ** 2];
  },
  extreme(z) {
    const w = Math.exp(z);
    const f = w * Math.exp(-w);
    // Less 1, which cancels between bounds and keeps the digits of the upper tail.
    return [-Math.exp(-w), f, (1 - w) * f, (w * w - 3 * w + 1) * f];
  },
};

/** The likelihood of the bounds, and its two derivatives by z. */
function expansion(noise, margin, [lower, upper], sigma): number[] {
  const at = (time) =>
    time === 0 || time === Infinity
      ? [+(time > 0) - +(noise === "extreme"), 0, 0]
      : NOISES[noise]((Math.log(time) - margin) / sigma);
  if (lower === upper) return at(lower).slice(1).map((it) => it / (sigma * lower));
  return [0, 1, 2].map((i) => at(upper)[i] - at(lower)[i]);
}

export function likelihood(noise, margin, bounds, sigma): number {
  return expansion(noise, margin, bounds, sigma)[0];
}

export function aftDerivatives(noise, margin, bounds, sigma): number[] {
  const [value, first, second] = expansion(noise, margin, bounds, sigma);
  const h = ((first / value) ** 2 - second / value) / sigma ** 2;
  return [Math.min(Math.max(first / value / sigma, -15), 15), Math.min(Math.max(h, 1e-16), 15)];
}
