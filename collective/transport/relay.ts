/** Collectives through a server, for parties that may not connect to each other. */
import { checkAgreement, combine, HEADER_BYTES, OPERATIONS, TYPES, writeHeader } from "../calls.ts";
import { LinkError } from "../errors.ts";
import type { Channel } from "../net/channel.ts";
import { fromReduce, type Transport } from "./transport.ts";

/** After the call's header: the type, the operation and the size of what follows, as doubles. */
const PREFIX_BYTES = HEADER_BYTES + 24;
/** The server holds two pieces, whatever the size of a message. */
const PIECE_BYTES = 256 * 1024;

export function relayTransport(rank: number, server: Channel): Transport {
  return fromReduce(rank, async (call, { type, operation }, data) => {
    const prefix = new Uint8Array(PREFIX_BYTES);
    writeHeader(call, prefix);
    new Float64Array(prefix.buffer, HEADER_BYTES).set([
      TYPES.indexOf(type),
      OPERATIONS.indexOf(operation),
      data.length,
    ]);
    const send = async (): Promise<void> => {
      await server.write(prefix);
      for (let at = 0; at < data.length; at += PIECE_BYTES) {
        await server.write(data.subarray(at, at + PIECE_BYTES));
      }
    };
    // A piece of the result comes only after that piece has been sent, so one buffer serves both.
    const receive = (): Promise<void> =>
      server.read(new Uint8Array(1)).then(() => server.read(data));
    await Promise.all([send(), receive()]).catch((error) =>
      Promise.reject(new LinkError(undefined, error))
    );
  }, () => server.close());
}

/** Reduces call after call, in order of rank. It ends only by failing, as it does when a party leaves. */
export async function serveRelay(parties: readonly Channel[]): Promise<never> {
  const on = (rank: number, work: Promise<void>): Promise<void> =>
    work.catch((error) => Promise.reject(new LinkError(rank, error)));
  const tell = (bytes: Uint8Array): Promise<unknown> =>
    Promise.all(parties.map((party, rank) => on(rank, party.write(bytes))));
  const prefixes = parties.map(() => new Uint8Array(PREFIX_BYTES));
  const [result, incoming] = [new Uint8Array(PIECE_BYTES), new Uint8Array(PIECE_BYTES)];
  for (;;) {
    await Promise.all(parties.map((party, rank) => on(rank, party.read(prefixes[rank]))));
    prefixes.forEach((prefix, rank) => checkAgreement([0, prefixes[0]], [rank, prefix]));
    const [type, operation, bytes] = new Float64Array(prefixes[0].buffer, HEADER_BYTES);
    const rule = { type: TYPES[type], operation: OPERATIONS[operation] };
    await tell(new Uint8Array(1));
    for (let at = 0; at < bytes; at += PIECE_BYTES) {
      const [piece, other] = [result, incoming].map((it) =>
        it.subarray(0, Math.min(PIECE_BYTES, bytes - at))
      );
      for (const [rank, party] of parties.entries()) {
        await on(rank, party.read(rank === 0 ? piece : other));
        if (rank > 0) combine(rule, piece, other);
      }
      await tell(piece);
    }
  }
}
