/** MPI's blocking collectives on bytes, for ranks that have agreed on a call. */
import { IN_PLACE, type Mpi } from "../../ffi/mpi.ts";
import { combine, type Rule, sizeOf } from "../calls.ts";

/** MPI counts in 32 bits, and scratch memory stays bounded. */
const PIECE_BYTES = 2 ** 24;

export class MpiCollectives {
  constructor(readonly mpi: Mpi, readonly rank: number, readonly worldSize: number) {}

  reduce(rule: Rule, data: Uint8Array): void {
    const { mpi } = this;
    const type = nativeType(rule);
    for (const piece of piecesOf(data)) {
      if (!type) this.#reduceByKernel(rule, piece);
      else {
        const count = piece.length / sizeOf(type);
        mpi.MPI_Allreduce(IN_PLACE, piece, count, mpi[type], mpi[rule.operation], mpi.world);
      }
    }
  }

  spread(root: number, data: Uint8Array): void {
    const { mpi } = this;
    for (const piece of piecesOf(data)) mpi.MPI_Bcast(piece, piece.length, mpi.u8, root, mpi.world);
  }

  /** `parts` lie end to end in one buffer. */
  gather(parts: readonly Uint8Array[]): void {
    const { mpi } = this;
    const { buffer, byteOffset: start } = parts[0];
    const bytes = parts.reduce((sum, { length }) => sum + length, 0);
    if (bytes > PIECE_BYTES) return parts.forEach((part, rank) => this.spread(rank, part));
    const counts = Int32Array.from(parts, ({ length }) => length);
    const offsets = Int32Array.from(parts, ({ byteOffset }) => byteOffset - start);
    const all = new Uint8Array(buffer, start, bytes);
    mpi.MPI_Allgatherv(IN_PLACE, 0, mpi.u8, all, counts, offsets, mpi.u8, mpi.world);
  }

  /** The bytes of every rank, which all give as many. */
  everyones(own: Uint8Array): Uint8Array[] {
    const { mpi } = this;
    const all = new Uint8Array(own.length * this.worldSize);
    mpi.MPI_Allgather(own, own.length, mpi.u8, all, own.length, mpi.u8, mpi.world);
    return [...piecesOf(all, own.length)];
  }

  /** Each rank combines one block of everyone's data, and hands it to all. */
  #reduceByKernel(rule: Rule, data: Uint8Array): void {
    const { mpi, worldSize } = this;
    const block = Math.ceil(data.length / sizeOf(rule.type) / worldSize) * sizeOf(rule.type);
    const [all, mine] = [new Uint8Array(block * worldSize), new Uint8Array(block * worldSize)];
    all.set(data);
    mpi.MPI_Alltoall(all, block, mpi.u8, mine, block, mpi.u8, mpi.world);
    const [first, ...others] = piecesOf(mine, block);
    for (const other of others) combine(rule, first, other);
    mpi.MPI_Allgather(first, block, mpi.u8, all, block, mpi.u8, mpi.world);
    data.set(all.subarray(0, data.length));
  }
}

/**
 * The type in which MPI's own operation gives Copse's result, if there is one. MPI has no half
 * floats and no rule for the maximum with a NaN, and Open MPI's vector code saturates narrow sums.
 */
function nativeType({ type, operation }: Rule): "u8" | "i32" | "i64" | "f32" | "f64" | undefined {
  if (operation === "and" || operation === "or" || operation === "xor") return "u8";
  if (type === "i32" || type === "i64") return type;
  if (operation !== "sum") return undefined;
  if (type === "f32" || type === "f64") return type;
  // Sums wrap around to the same bits with or without a sign.
  return type === "u32" ? "i32" : type === "u64" ? "i64" : undefined;
}

function* piecesOf(data: Uint8Array, bytes = PIECE_BYTES): Generator<Uint8Array> {
  for (let at = 0; at < data.length; at += bytes) yield data.subarray(at, at + bytes);
}
