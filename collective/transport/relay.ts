/** Collectives through a server, for parties that may not connect to each other. */
import {
  checkAgreement,
  combine,
  HEADER_BYTES,
  OPERATIONS,
  type Rule,
  sizeOf,
  TYPES,
  writeHeader,
} from "../calls.ts";
import { CollectiveError, LinkError } from "../errors.ts";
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
    const { rule, bytes } = agreedWork(prefixes);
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

/** Parties are not the server's own programs, so nothing that they announce is taken on trust. */
function agreedWork(prefixes: readonly Uint8Array[]): { rule: Rule; bytes: number } {
  const work = prefixes.map(({ buffer }) => new Float64Array(buffer, HEADER_BYTES));
  const [type, operation, bytes] = work[0];
  const rule = { type: TYPES[type], operation: OPERATIONS[operation] };
  const sound = rule.type && rule.operation && bytes >= 0 && bytes % sizeOf(rule.type) === 0;
  for (const [rank, prefix] of prefixes.entries()) {
    checkAgreement([0, prefixes[0]], [rank, prefix]);
    if (!sound || work[rank].some((value, i) => value !== work[0][i])) {
      throw new CollectiveError(`Rank ${rank} has announced data that does not fit its call.`);
    }
  }
  return { rule, bytes };
}
