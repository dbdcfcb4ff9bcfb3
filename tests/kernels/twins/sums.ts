/** The twins of the kernels that measure and sum gradients. */
import { fixedPair, histogramBinsOf, records } from "./layouts.ts";

export function gradientRange({ pairs, largest }): void {
  pairs.forEach((value, i) => largest[i % 2] = Math.max(largest[i % 2], Math.abs(value)));
}

export function sumGradients({ pairs, scale, sum }): void {
  for (let row = 0; row < pairs.length / 2; row++) {
    fixedPair(pairs, row, scale).forEach((term, i) => sum[i] += term);
  }
}

export function histograms({ page, pairs, scale, order, nodes, pool, clear }): void {
  const size = 2 * page.offsets.at(-1);
  const bins = histogramBinsOf(page);
  for (const [start, end, index] of records(nodes, 3)) {
    const histogram = pool.subarray(index * size, (index + 1) * size);
    if (clear) histogram.fill(0n);
    for (const row of order.subarray(start, end)) {
      const [g, h] = fixedPair(pairs, row, scale);
      for (const bin of bins[row]) {
        histogram[2 * bin] += g;
        histogram[2 * bin + 1] += h;
      }
    }
  }
}

export function subtractHistograms({ pool, size, pairs }): void {
  for (const [parent, child] of records(pairs, 2)) {
    for (let i = 0; i < size; i++) pool[parent * size + i] -= pool[child * size + i];
  }
}
