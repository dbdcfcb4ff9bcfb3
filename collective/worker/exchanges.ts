/** Exchanges whose sizes the ranks first have to learn. */
import { bytesOf, type PlacedCall, type Rule } from "../calls.ts";
import type { Transport } from "../transport/transport.ts";

const SUM: Rule = { type: "f64", operation: "sum" };

/** The bytes of `call.root`, which alone gives `own`. */
export async function spreadAny(
  transport: Transport,
  call: PlacedCall,
  own: Uint8Array | undefined,
): Promise<Uint8Array> {
  const length = Float64Array.of(own?.length ?? 0);
  await transport.reduce(call, SUM, bytesOf(length));
  const data = own ?? new Uint8Array(length[0]);
  await transport.spread(call, call.root, data);
  return data;
}

/** The length of each rank's bytes as a double, and then the bytes. `splitParts` takes them apart. */
export async function gatherAny(
  transport: Transport,
  call: PlacedCall,
  { rank, worldSize }: { rank: number; worldSize: number },
  own: Uint8Array,
): Promise<Uint8Array> {
  const lengths = new Float64Array(worldSize).fill(own.length, rank, rank + 1);
  await transport.reduce(call, SUM, bytesOf(lengths));
  const all = new Uint8Array(lengths.reduce((sum, length) => sum + length, lengths.byteLength));
  all.set(bytesOf(lengths));
  const parts = splitParts(all, worldSize);
  parts[rank].set(own);
  if (all.length > lengths.byteLength) await transport.gather(call, parts);
  return all;
}

export function splitParts(all: Uint8Array, count: number): Uint8Array[] {
  let end = 8 * count;
  return Array.from(
    new Float64Array(all.slice(0, end).buffer),
    (length) => all.subarray(end, end += length),
  );
}
