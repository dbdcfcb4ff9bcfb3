import { type Communicator, gatherNumbers } from "../base/communicator.ts";

/** Where this worker's rows lie among those of all workers, taken in order of rank. */
export interface Shard {
  readonly rows: number;
  readonly firstRow: number;
  readonly totalRows: number;
  /** The most rows that any one worker has. */
  readonly largestRows: number;
}

export async function locateShard(world: Communicator, rows: number): Promise<Shard> {
  const counts = await gatherNumbers(world, rows);
  const before = (rank: number): number => counts.subarray(0, rank).reduce((a, b) => a + b, 0);
  return {
    rows,
    firstRow: before(world.rank),
    totalRows: before(world.worldSize),
    largestRows: Math.max(...counts),
  };
}
