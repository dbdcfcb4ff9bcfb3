/** Membership of a job that has a tracker. It relinks and catches up whenever the tracker says so. */
import type { PlacedCall } from "../calls.ts";
import { CollectiveError, LinkError, messageOf } from "../errors.ts";
import type { SocketChannel } from "../net/channel.ts";
import { encodeFrame, readFrame, withinGreeting } from "../net/frames.ts";
import { plainHost, showAddress } from "../net/sockets.ts";
import {
  COMMANDS,
  type Plan,
  PROTOCOL_VERSION,
  type ToTracker,
  type ToWorker,
  type Welcome,
} from "../protocol.ts";
import { Mesh } from "../transport/mesh.ts";
import { relayTransport } from "../transport/relay.ts";
import type { Transport } from "../transport/transport.ts";
import { spreadAny } from "./exchanges.ts";
import type { Group } from "./group.ts";
import { startHeartbeat } from "./heartbeat.ts";
import { Journal } from "./journal.ts";
import { Peers } from "./peers.ts";
import { launcherTask, type Settings } from "./settings.ts";
import { dialTracker, opening } from "./tracker_link.ts";

/** The group between two changes. */
class Epoch {
  /** Undefined if the epoch ends before its links are made. */
  readonly linked = Promise.withResolvers<Transport | undefined>();
  readonly ended = Promise.withResolvers<void>();
  transport: Transport | undefined;

  constructor(readonly number: number) {}

  end(): void {
    this.transport?.close();
    this.linked.resolve(undefined);
    this.ended.resolve();
  }
}

/** A limit on the text of one message. */
const MOST_CHARACTERS = 2 ** 16;

export class Session implements Group {
  rank = 0;
  worldSize = 1;
  journal: Journal = new Journal();
  readonly recovers: boolean;
  #epoch = new Epoch(0);
  /** Why no further call can be made. */
  #failure: CollectiveError | undefined;
  #finished = false;
  #silentTicks = 0;
  /** A print or an abort can overlap a call. */
  #waits = 0;
  #waitingTicks = 0;
  /** The only thing that keeps the process alive, and only during a call. */
  readonly #ticker: NodeJS.Timeout;
  readonly #stopHeartbeat: () => void;

  private constructor(
    private readonly settings: Settings,
    private readonly control: SocketChannel,
    private readonly peers: Peers | undefined,
    private readonly welcome: Welcome,
  ) {
    const { ticket, tickMs, recovers } = welcome;
    this.recovers = recovers;
    this.#stopHeartbeat = startHeartbeat(
      { ...settings.tracker!, ...settings.tls },
      opening(settings, { cmd: COMMANDS.heartbeat, ticket }),
      tickMs,
      (error) => this.abort(`The heartbeat has failed: ${error.message}`),
    );
    this.#ticker = setInterval(() => this.#tick(), tickMs) as unknown as NodeJS.Timeout;
    control.socket.unref();
    this.#listen().catch((error) => this.#end(this.#lostTracker(messageOf(error))));
  }

  /** Resolves when all workers have joined. */
  static async join(settings: Settings): Promise<Session> {
    const control = await dialTracker(settings);
    const own = { host: plainHost(control.socket.localAddress), port: settings.workerPort };
    let peers: Peers | undefined;
    let session: Session;
    try {
      peers = settings.federated ? undefined : Peers.listen(own, settings.token);
      const command = {
        cmd: COMMANDS.join,
        protocol: PROTOCOL_VERSION,
        port: peers?.port,
        attempt: settings.attempt,
        launchedAs: launcherTask(),
      };
      const answer = await withinGreeting(control, async () => {
        await control.write(opening(settings, command));
        return await readFrame<ToWorker>(control);
      }).catch((error) => ({
        kind: "abort",
        text: `It does not answer as Copse's tracker does: ${messageOf(error)}.`,
      }));
      if (answer.kind !== "welcome") {
        throw new CollectiveError(
          `The tracker at ${showAddress(settings.tracker!)} has turned this worker away. ${
            (answer as { text: string }).text
          }`,
          { code: "cannot_connect" },
        );
      }
      session = new Session(settings, control, peers, answer as Welcome);
    } catch (error) {
      peers?.close();
      control.close();
      throw error;
    }
    await session.run(() => Promise.resolve(), () => {});
    return session;
  }

  async run<T>(
    attempt: (transport: Transport) => Promise<T>,
    commit: (result: T) => void,
  ): Promise<void> {
    this.#beginWaiting();
    try {
      for (;;) {
        const epoch = this.#epoch;
        const transport = await epoch.linked.promise;
        if (this.#failure) throw this.#failure;
        if (!transport || epoch !== this.#epoch) continue;
        try {
          const result = await attempt(transport);
          // The tracker knows how far the journal had come at the reset, so it must not grow now.
          if (epoch === this.#epoch) return commit(result);
        } catch (error) {
          if (!(error instanceof LinkError)) throw error;
          this.#reportBroken(epoch, error);
          await epoch.ended.promise;
        }
      }
    } finally {
      this.#endWaiting();
    }
  }

  async print(text: string): Promise<void> {
    if (this.#failure) throw this.#failure;
    this.#beginWaiting();
    await this.#tell({ kind: "print", text: text.slice(0, MOST_CHARACTERS) });
    this.#endWaiting();
  }

  async abort(reason: string): Promise<void> {
    if (this.#failure) return;
    // Peers must learn the reason from the tracker before they see the links close.
    await this.#tellAndWait({ kind: "error", text: reason.slice(0, MOST_CHARACTERS) });
  }

  async leave(): Promise<void> {
    await this.#tellAndWait({ kind: "done" });
    if (!this.#finished) throw this.#failure;
  }

  async #tellAndWait(message: ToTracker): Promise<void> {
    this.#beginWaiting();
    await this.#tell(message);
    while (!this.#failure) await this.#epoch.ended.promise;
  }

  #beginWaiting(): void {
    if (this.#waits++ > 0) return;
    this.#waitingTicks = 0;
    this.#ticker.ref();
  }

  #endWaiting(): void {
    if (--this.#waits === 0) this.#ticker.unref();
  }

  /** A failure to write shows in the reading loop. */
  #tell(message: ToTracker): Promise<void> {
    return this.control.write(encodeFrame(message)).catch(() => {});
  }

  async #listen(): Promise<void> {
    while (!this.#failure) {
      const message = await readFrame<ToWorker>(this.control);
      this.#silentTicks = 0;
      if (message.kind === "reset") this.#reset(message.epoch);
      else if (message.kind === "plan") this.#link(message, this.#epoch);
      else if (message.kind === "poll" && this.#waits > 0) {
        this.#tell({ kind: "calling" });
      } else if (message.kind === "abort") this.#end(new CollectiveError(message.text));
      else if (message.kind === "finished") {
        this.#finished = true;
        this.#end(new CollectiveError("The job has finished.", { code: "closed" }));
      }
    }
  }

  #reset(number: number): void {
    const ended = this.#epoch;
    this.#epoch = new Epoch(number);
    ended.end();
    this.peers?.advance(number);
    this.#tell({ kind: "ready", epoch: number, progress: this.journal.progress });
  }

  async #link(plan: Plan, epoch: Epoch): Promise<void> {
    const { rank, worldSize, donor } = plan;
    Object.assign(this, { rank, worldSize });
    try {
      const transport = epoch.transport = this.welcome.relayed
        ? await this.#dialRelay(plan)
        : new Mesh(rank, worldSize, await this.peers!.link(plan));
      if (epoch !== this.#epoch || this.#failure) return transport.close();
      if (donor !== undefined) {
        const call: PlacedCall = {
          name: "broadcast",
          type: "u8",
          operation: "or",
          root: donor,
          bytes: -1,
          version: -2,
          seq: 0,
        };
        const bytes = await spreadAny(
          transport,
          call,
          rank === donor ? this.journal.toBytes() : undefined,
        );
        if (epoch === this.#epoch && rank !== donor) this.journal = Journal.fromBytes(bytes);
      }
      epoch.linked.resolve(transport);
    } catch (error) {
      this.#reportBroken(
        epoch,
        error instanceof LinkError ? error : new LinkError(undefined, error),
      );
    }
  }

  async #dialRelay({ rank, epoch }: Plan): Promise<Transport> {
    const channel = await dialTracker(this.settings);
    channel.socket.unref();
    await channel.write(
      opening(this.settings, { cmd: COMMANDS.relay, ticket: this.welcome.ticket, epoch }),
    );
    return relayTransport(rank, channel);
  }

  #reportBroken({ number: epoch }: Epoch, { peer, message: reason }: LinkError): void {
    if (epoch === this.#epoch.number) this.#tell({ kind: "broken", epoch, peer, reason });
  }

  /**
   * Ticks are counted, not timed: after a long computation the tracker's are still to be read, and
   * the time in `prepare` is no wait for other ranks.
   */
  #tick(): void {
    if (++this.#silentTicks > this.welcome.patience) {
      return this.#end(this.#lostTracker("it has gone silent"));
    }
    const { timeout } = this.settings;
    if (timeout === 0 || this.#waits === 0) return;
    if (this.#waitingTicks++ * this.welcome.tickMs >= 1000 * timeout) {
      this.#tell({ kind: "stalled", seconds: timeout });
    }
  }

  #lostTracker(reason: string): CollectiveError {
    return new CollectiveError(
      `The tracker at ${showAddress(this.settings.tracker!)} is lost: ${reason}.`,
    );
  }

  #end(failure: CollectiveError): void {
    if (this.#failure) return;
    this.#failure = failure;
    clearInterval(this.#ticker);
    this.#stopHeartbeat();
    this.#epoch.end();
    this.peers?.close();
    this.control.close();
  }
}
