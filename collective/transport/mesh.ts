/** Collectives from worker to worker: a tree for small messages, and a ring for large ones. */
import {
  checkAgreement,
  combine,
  HEADER_BYTES,
  type PlacedCall,
  type Rule,
  sizeOf,
  writeHeader,
} from "../calls.ts";
import { LinkError } from "../errors.ts";
import type { Channel } from "../net/channel.ts";
import { placeOf } from "../protocol.ts";
import type { Transport } from "./transport.ts";

/**
 * The tree takes 2·log2(n) steps that each move all bytes. The ring takes 2·(n - 1) steps that each
 * move a share, so it needs a message whose shares are worth a step.
 */
const TREE_BYTES_A_RANK = 16 * 1024;
/** Large messages are reduced and passed on in pieces that stay in cache. */
const PIECE_BYTES = 256 * 1024;
/** The ring takes a long message in laps, so that a share is still in cache when it is sent on. */
const SHARE_BYTES = 2 * PIECE_BYTES;

export class Mesh implements Transport {
  readonly #place: ReturnType<typeof placeOf>;
  readonly #incoming = new Uint8Array(PIECE_BYTES);

  constructor(
    private readonly rank: number,
    private readonly size: number,
    private readonly links: ReadonlyMap<number, Channel>,
  ) {
    this.#place = placeOf(rank, size);
  }

  /** The header always goes through the tree, so ranks that disagree on the size still meet. */
  async reduce(call: PlacedCall, rule: Rule, data: Uint8Array): Promise<void> {
    const small = data.length <= TREE_BYTES_A_RANK * this.size;
    const message = new Uint8Array(HEADER_BYTES + (small ? data.length : 0));
    const payload = message.subarray(HEADER_BYTES);
    writeHeader(call, message);
    if (small) payload.set(data);

    const { parent, children } = this.#place;
    const header = this.#incoming.subarray(0, HEADER_BYTES);
    for (const child of children) {
      await this.#read(child, header);
      checkAgreement([this.rank, message], [child, header]);
      await this.#absorb(child, rule, payload);
    }
    // Only the root's result travels down, so every rank gets the same bits.
    if (parent !== undefined) {
      await this.#write(parent, message);
      await this.#read(parent, message);
    }
    await Promise.all(children.map((child) => this.#write(child, message)));
    if (small) return data.set(payload);
    const lapBytes = SHARE_BYTES * this.size;
    for (let at = 0; at < data.length; at += lapBytes) {
      await this.#reduceInRing(rule, data.subarray(at, at + lapBytes));
    }
  }

  /** Floods the tree from the root, a piece at a time, so that all levels work at once. */
  async spread(_: PlacedCall, root: number, data: Uint8Array): Promise<void> {
    const { parent, children } = this.#place;
    let above = root;
    while (above > this.rank && !children.includes(above)) {
      above = placeOf(above, this.size).parent!;
    }
    const from = root === this.rank ? undefined : children.includes(above) ? above : parent;
    const onward = [parent ?? [], children].flat().filter((peer) => peer !== from);
    for (let at = 0; at < data.length; at += PIECE_BYTES) {
      const piece = data.subarray(at, at + PIECE_BYTES);
      if (from !== undefined) await this.#read(from, piece);
      await Promise.all(onward.map((peer) => this.#write(peer, piece)));
    }
  }

  gather(_: PlacedCall, parts: readonly Uint8Array[]): Promise<void> {
    return this.#circulate(parts, this.rank, (part) => this.#read(this.#place.previous, part));
  }

  close(): void {
    for (const link of this.links.values()) link.close();
  }

  /** Each share is reduced along one way round the ring, and then copied: again the same bits. */
  async #reduceInRing(rule: Rule, data: Uint8Array): Promise<void> {
    const { previous, next } = this.#place;
    const element = sizeOf(rule.type);
    const startOf = (share: number): number =>
      Math.floor(data.length / element * share / this.size) * element;
    const shares = Array.from(
      { length: this.size },
      (_, i) => data.subarray(startOf(i), startOf(i + 1)),
    );
    await this.#circulate(shares, this.rank, (share) => this.#absorb(previous, rule, share));
    await this.#circulate(shares, next, (share) => this.#read(previous, share));
  }

  /** In each step, a rank sends on the part that it has last received. */
  async #circulate(
    parts: readonly Uint8Array[],
    first: number,
    receive: (part: Uint8Array) => Promise<void>,
  ): Promise<void> {
    const { size } = this;
    for (let step = 0; step < size - 1; step++) {
      const sent = (first - step + size) % size;
      await Promise.all([
        this.#write(this.#place.next, parts[sent]),
        receive(parts[(sent + size - 1) % size]),
      ]);
    }
  }

  async #absorb(peer: number, rule: Rule, into: Uint8Array): Promise<void> {
    for (let at = 0; at < into.length; at += PIECE_BYTES) {
      const piece = into.subarray(at, at + PIECE_BYTES);
      const incoming = this.#incoming.subarray(0, piece.length);
      await this.#read(peer, incoming);
      combine(rule, piece, incoming);
    }
  }

  #read(peer: number, into: Uint8Array): Promise<void> {
    return this.links.get(peer)!.read(into).catch((error) =>
      Promise.reject(new LinkError(peer, error))
    );
  }

  /** A channel may copy what the system does not take at once, so that is kept small. */
  async #write(peer: number, bytes: Uint8Array): Promise<void> {
    try {
      for (let at = 0; at < bytes.length; at += 4 * PIECE_BYTES) {
        await this.links.get(peer)!.write(bytes.subarray(at, at + 4 * PIECE_BYTES));
      }
    } catch (error) {
      throw new LinkError(peer, error);
    }
  }
}
