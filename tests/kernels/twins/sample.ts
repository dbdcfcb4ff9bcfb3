/** The twins of the kernels in zig/sample. */
import { SYMBOLS } from "../../../ffi/symbols.ts";
import { range } from "../../support/random.ts";
import { nearestEven } from "./layouts.ts";

const GOLDEN = 0x9e3779b97f4a7c15n;
const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);

/** The first output of SplitMix64 from this state. */
export function splitMix(state: bigint): bigint {
  let x = wrap(state + GOLDEN);
  x = wrap((x ^ (x >> 30n)) * 0xbf58476d1ce4e5b9n);
  x = wrap((x ^ (x >> 27n)) * 0x94d049bb133111ebn);
  return x ^ (x >> 31n);
}

function hashes({ seed, purpose, round, tree, place }): (index: number) => bigint {
  const state = [SYMBOLS.draw.draw.purpose.indexOf(purpose), round, tree, place]
    .reduce((mixed, part) => splitMix(mixed + BigInt(part)), splitMix(BigInt(seed)));
  return (index) => splitMix(state + BigInt(index) * GOLDEN);
}

export function uniforms(draw): (index: number) => number {
  const at = hashes(draw);
  return (index) => (Number(at(index) >> 12n) + 0.5) / 2 ** 52;
}

export function roundGradients({ draw, firstRow, pairs, scale, out }): void {
  const at = hashes(draw);
  pairs.forEach((value, i) => {
    const place = 2 * firstRow + i;
    const chance = Number(
      BigInt.asUintN(16, at(Math.floor(place / 4)) >> BigInt(16 * (place % 4))),
    );
    const steps = i % 2 ? scale.hessian : scale.gradient;
    out[i] = (nearestEven(value * steps + (chance + 0.5) / 2 ** 16 - 0.5) + 0) / steps;
  });
}

export function draw({ draw, distribution, out }): void {
  const at = uniforms(draw);
  for (const i of out.keys()) out[i] = distribution === "uniform" ? at(i) : -Math.log(at(i));
}

/** XGBoost's root of g² + 0.1 h², over all targets. */
export function magnitudes({ rows, pairs }): number[] {
  const squares = new Array(rows).fill(0);
  for (let i = 0; i < pairs.length; i += 2) {
    squares[i / 2 % rows] += pairs[i] * pairs[i] + 0.1 * pairs[i + 1] * pairs[i + 1];
  }
  return squares.map(Math.sqrt);
}

export function sampleRows({ draw, firstRow, rows, pairs, rate, threshold, out }): void {
  const at = uniforms(draw);
  const chances = magnitudes({ rows, pairs })
    .map((size) => threshold > 0 ? Math.min(size / threshold, 1) : rate);
  const kept = range(rows).map((row) => at(firstRow + row) < chances[row]);
  pairs.forEach((value, i) => {
    const row = Math.floor(i / 2) % rows;
    out[i] = kept[row] ? value / (threshold > 0 ? chances[row] : 1) : 0;
  });
}
