/** The twins of the kernels that follow rows into the nodes of a growing tree. */
import { range } from "../../support/random.ts";
import { hasBit, histogramBinsOf, indexOf, records } from "./layouts.ts";

export function indexBins({ page }): void {
  page.transposed.set(indexOf(histogramBinsOf(page), page.offsets.at(-1)));
}

export function partition({ page, splits, categories, order, lefts }): void {
  const binsByRow = histogramBinsOf(page);
  records(splits, 7).forEach(([start, end, feature, bin, defaultLeft, firstWord, words], i) => {
    const [first, missing] = [page.offsets[feature], page.offsets[feature + 1] - 1];
    const set = categories.subarray(firstWord, firstWord + words);
    const goesLeft = (row: number): boolean => {
      const rowBin = binsByRow[row].find((it) => it >= first && it < missing);
      if (rowBin === undefined) return defaultLeft !== 0;
      return words > 0 ? !hasBit(set, rowBin - first) : rowBin - first < bin;
    };
    const rows = order.slice(start, end);
    const left = rows.filter(goesLeft);
    lefts[i] = left.length;
    if (start === end) return;
    order.set(
      [...left, ...rows.filter((row) => !goesLeft(row))],
      (start + page.rows) % order.length,
    );
  });
}

export function addLeaves({ order, leaves, values, margins, outputs, firstOutput }) {
  const targets = values.length / (leaves.length / 2);
  records(leaves, 2).forEach(([start, end], leaf) => {
    for (const row of order.subarray(start, end)) {
      for (let target = 0; target < targets; target++) {
        margins[row * outputs + firstOutput + target] += values[leaf * targets + target];
      }
    }
  });
  order.set(range(order.length / 2));
}
