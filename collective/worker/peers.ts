/** A worker's connections to other workers. Of two neighbours, the higher rank dials. */
import { LinkError, messageOf } from "../errors.ts";
import type { Channel } from "../net/channel.ts";
import { encodeFrame, GREETING_BYTES, hasToken, readFrame, withinGreeting } from "../net/frames.ts";
import {
  type Address,
  dialPeer,
  type Listener,
  listenForPeers,
  showAddress,
} from "../net/sockets.ts";
import { neighboursOf, type Plan } from "../protocol.ts";

export class Peers {
  #listener!: Listener;
  #epoch = 0;
  /** By epoch and rank. A neighbour may dial before this worker has its own plan. */
  readonly #links = new Map<string, { epoch: number; link: PromiseWithResolvers<Channel> }>();
  /** Those that have yet to greet. Their deadlines would keep the process alive. */
  readonly #strangers = new Set<Channel>();

  private constructor(private readonly token: string | undefined) {}

  static listen(address: Address, token: string | undefined): Peers {
    const peers = new Peers(token);
    const accept = (channel: Channel): void => void peers.#accept(channel).catch(() => {});
    peers.#listener = listenForPeers(address, accept);
    return peers;
  }

  get port(): number {
    return this.#listener.port;
  }

  async link({ epoch, rank, worldSize, peers }: Plan): Promise<Map<number, Channel>> {
    const links = neighboursOf(rank, worldSize).map(async (peer) => {
      const { promise, reject } = this.#slot(epoch, peer);
      if (peer < rank) {
        this.#dial(peers[peer], epoch, rank, peer).catch((error) =>
          reject(
            new LinkError(
              peer,
              `cannot connect to ${showAddress(peers[peer])}: ${messageOf(error)}`,
            ),
          )
        );
      }
      return [peer, await promise] as const;
    });
    return new Map(await Promise.all(links));
  }

  /** Ends the links of all earlier epochs, made or awaited. */
  advance(epoch: number): void {
    this.#epoch = epoch;
    for (const [key, { epoch: own, link }] of this.#links) {
      if (own >= epoch) continue;
      link.reject(new LinkError(undefined, "the group has changed"));
      link.promise.then((channel) => channel.close(), () => {});
      this.#links.delete(key);
    }
  }

  close(): void {
    this.advance(Infinity);
    this.#listener.close();
    for (const channel of this.#strangers) channel.close();
  }

  #slot(epoch: number, peer: number): PromiseWithResolvers<Channel> {
    const key = `${epoch} ${peer}`;
    if (!this.#links.has(key)) this.#links.set(key, { epoch, link: Promise.withResolvers() });
    return this.#links.get(key)!.link;
  }

  #keep(epoch: number, peer: number, channel: Channel): void {
    if (epoch < this.#epoch) return channel.close();
    const { promise, resolve } = this.#slot(epoch, peer);
    resolve(channel);
    promise.then((kept) => kept !== channel && channel.close(), () => channel.close());
  }

  async #dial(address: Address, epoch: number, rank: number, peer: number): Promise<void> {
    const channel = await dialPeer(address);
    await withinGreeting(
      channel,
      () => channel.write(encodeFrame({ token: this.token, epoch, rank })),
    );
    this.#keep(epoch, peer, channel);
  }

  #accept(channel: Channel): Promise<void> {
    this.#strangers.add(channel);
    return withinGreeting(channel, async () => {
      const { token, epoch, rank } = await readFrame(channel, GREETING_BYTES);
      const fits = Number.isInteger(epoch) && Number.isInteger(rank) && hasToken(this.token, token);
      if (fits) this.#keep(epoch as number, rank as number, channel);
      else channel.close();
    }).finally(() => this.#strangers.delete(channel));
  }
}
