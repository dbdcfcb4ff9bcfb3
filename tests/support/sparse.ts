/** One matrix, both dense and as compressed sparse rows. */
import { offsetsOf } from "./arrays.ts";
import { floats, Random, range, times } from "./random.ts";

/** `fill` stands in the dense matrix for each cell that has no entry. */
export function sparseSample(rows: number, fill: number, seed = 1) {
  const random = new Random(seed);
  const stored = [
    { share: 0.6, value: () => random.real(-3, 3) },
    { share: 0.3, value: () => random.integer(0, 4) },
    { share: 0, value: () => 0 },
    { share: 0.5, value: () => -random.real(1, 9) },
    { share: 1, value: () => random.real(-1, 1) },
    { share: 0.2, value: () => 1 },
  ];
  const columns = stored.length;
  const lists = times(rows, () => range(columns).filter((it) => random.chance(stored[it].share)));
  const indices = lists.flat();
  const values = floats(indices.length, (entry) => stored[indices[entry]].value());
  const indptr = offsetsOf(lists.map(({ length }) => length));
  const dense = new Float32Array(rows * columns).fill(fill);
  const signal = floats(rows, (row) => {
    let total = random.real(-1, 1);
    for (let entry = indptr[row]; entry < indptr[row + 1]; entry++) {
      dense[row * columns + indices[entry]] = values[entry];
      total += values[entry] / (1 + indices[entry]) + indices[entry] % 2 - 0.3;
    }
    return total;
  });
  const weight = floats(rows, () => random.real(0.5, 2));
  return { csr: { indptr, indices, values }, dense, columns, signal, weight };
}
