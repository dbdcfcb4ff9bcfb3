/** The twin of zig/metric/curve.zig. A row is `{ score, right, wrong }`, the last two as weights. */
import { sum } from "../../support/arrays.ts";

const countsOf = (rows) => [sum(rows.map((it) => it.right)), sum(rows.map((it) => it.wrong))];
const thresholdsOf = (rows) => [...new Set<number>(rows.map(({ score }) => score))];

/** The chance that a positive scores above a negative, with a tie as half. */
function roc(rows): number {
  const wins = rows.flatMap((a) =>
    rows.map((b) => a.right * b.wrong * (Math.sign(a.score - b.score) + 1) / 2)
  );
  const [right, wrong] = countsOf(rows);
  return sum(wins) / (right * wrong);
}

/** The mean precision over recall. Rows that tie are passed together, at an even rate. */
export function precisionRecall(rows): number {
  const [positives, negatives] = countsOf(rows);
  if (negatives === 0) return NaN;
  return sum(
    thresholdsOf(rows).map((threshold) => {
      const [right, wrong] = countsOf(rows.filter(({ score }) => score > threshold));
      const [more, worse] = countsOf(rows.filter(({ score }) => score === threshold));
      const [before, step] = [right + wrong, more + worse];
      if (more === 0) return 0;
      // The integral of (right + more · t) / (before + step · t), for t from 0 to 1.
      const bend = before && (right - more * before / step) * Math.log1p(step / before);
      return more * (more + bend) / step;
    }),
  ) / positives;
}

function significance(rows, share: number): number {
  const of = (selected) => {
    const [s, b] = countsOf(selected);
    return Math.sqrt(2 * ((s + b + 10) * Math.log1p(s / (b + 10)) - s));
  };
  const top = Math.floor(share * rows.length);
  if (top > 0 && top < rows.length) return of(rows.slice(0, top));
  const cuts = thresholdsOf(rows).slice(0, -1);
  return Math.max(0, ...cuts.map((cut) => of(rows.filter(({ score }) => score >= cut))));
}

export function scoreCurve(
  { kind, curve: { order, predictions, labels, weights }, share, out },
): void {
  const rows = Array.from(order, (row: number) => {
    const label = kind === "significance" ? +(labels[row] > 0.5) : labels[row];
    const weight = weights[row] ?? 1;
    return { score: predictions[row], right: weight * label, wrong: weight * (1 - label) };
  });
  if (kind === "significance") out.set([significance(rows, share), 0]);
  else out.set([kind === "roc" ? roc(rows) : precisionRecall(rows), countsOf(rows)[0]]);
}
