/**
 * A job of Copse's workers. It goes from epoch to epoch: the tracker resets all workers, hears how
 * far each has come, and sends a plan once every rank is there. Any loss starts the next epoch.
 */
import { CollectiveError, LinkError, messageOf } from "../errors.ts";
import type { SocketChannel } from "../net/channel.ts";
import { readFrame } from "../net/frames.ts";
import { neighboursOf, type Progress, type ToTracker } from "../protocol.ts";
import { serveRelay } from "../transport/relay.ts";
import type { Member } from "./member.ts";
import type { Outcome } from "./outcome.ts";
import { byPlace, type TrackerSettings } from "./settings.ts";

const MOST_FRAME_BYTES = 2 ** 20;
/** Links that break this often in a row, with no call between, will not mend. */
const MOST_FRUITLESS_EPOCHS = 8;
/** How long workers get to say that they are in a call. */
const POLL_MS = 1000;

export class Job {
  readonly #members = new Set<Member>();
  /** Lost workers whose ranks are still empty, with the timer that gives up on each. */
  readonly #lost = new Map<Member, ReturnType<typeof setTimeout>>();
  readonly #ticker: ReturnType<typeof setInterval>;
  readonly #tickMs: number;
  readonly #patience: number;
  #epoch = 1;
  #started = false;
  #ended = false;
  #fruitless = { progress: "", epochs: 0 };
  #poll: ReturnType<typeof setTimeout> | undefined;

  /** `onLost` learns of a worker that may still be running, though the job has given it up. */
  constructor(
    private readonly settings: TrackerSettings,
    private readonly outcome: Outcome,
    private readonly onLost: (member: Member) => void,
  ) {
    this.#tickMs = Math.min(1000, 250 * settings.heartbeatTimeout);
    this.#patience = Math.min(Math.ceil(1000 * settings.heartbeatTimeout / this.#tickMs), 2 ** 31);
    this.#ticker = setInterval(() => this.#tick(), this.#tickMs);
  }

  get joined(): number {
    return this.#started ? this.settings.workers : this.#members.size;
  }

  /** The ranks that have not joined, if all that have asked for theirs. */
  get absent(): number[] {
    const ranks = new Set([...this.#members].map(({ rank }) => rank));
    return ranks.has(-1)
      ? []
      : [...Array(this.settings.workers).keys()].filter((rank) => !ranks.has(rank));
  }

  /** Serves a worker until its connection ends. Throws if it has no place in the job. */
  async serve(member: Member): Promise<void> {
    this.#admit(member);
    const { recoveryTimeout, federated: relayed } = this.settings;
    const timing = { tickMs: this.#tickMs, patience: this.#patience };
    member.tell({
      kind: "welcome",
      ticket: member.ticket,
      ...timing,
      recovers: recoveryTimeout > 0,
      relayed,
    });
    member.tell({ kind: "reset", epoch: this.#epoch });
    try {
      for (;;) this.#hear(member, await readFrame<ToTracker>(member.control, MOST_FRAME_BYTES));
    } catch (error) {
      this.#lose(member, messageOf(error));
      member.control.close();
    }
  }

  async hearHeartbeats(ticket: unknown, channel: SocketChannel): Promise<void> {
    const member = this.#holderOf(ticket);
    if (!member) return channel.close();
    member.heartbeat = channel;
    for (const beat = new Uint8Array(1);; member.silentTicks = 0) await channel.read(beat);
  }

  addRelay(ticket: unknown, epoch: unknown, channel: SocketChannel): void {
    const member = this.#holderOf(ticket);
    if (!member || epoch !== this.#epoch) return channel.close();
    member.relay = channel;
    const ranks = this.#ranks();
    if (ranks.length < this.settings.workers || !ranks.every(({ relay }) => relay)) return;
    serveRelay(ranks.map(({ relay }) => relay!)).catch((error) => {
      if (epoch !== this.#epoch) return;
      if (error instanceof LinkError) {
        this.#mend(`The server has lost its link to rank ${error.peer}: ${error.message}.`);
      } else this.outcome.fail(messageOf(error));
    });
  }

  /** Tells all workers how the job has ended. */
  async end(failure: string | undefined): Promise<void> {
    this.#ended = true;
    clearInterval(this.#ticker);
    for (const timer of [this.#poll, ...this.#lost.values()]) clearTimeout(timer);
    const last = failure === undefined
      ? { kind: "finished" } as const
      : { kind: "abort", text: failure } as const;
    await Promise.all([...this.#members].map((member) => member.dismiss(last)));
  }

  /** Undefined for a worker that has been lost since it dialled. */
  #holderOf(ticket: unknown): Member | undefined {
    return [...this.#members].find((it) => it.ticket === ticket);
  }

  #ranks(): Member[] {
    return [...this.#members].sort((a, b) => a.rank - b.rank);
  }

  #admit(member: Member): void {
    const { workers } = this.settings;
    const refuse = (reason: string): never => {
      throw new CollectiveError(reason);
    };
    if (member.rank >= workers) {
      refuse(`Rank ${member.rank} is beyond the job's ${workers} workers.`);
    }
    // Before the start, workers without a rank may share a task id, as XGBoost's may.
    const earlier = (this.#started || member.rank >= 0 || member.attempt > 0) &&
      [...this.#members].find((it) => it.isTask(member));
    if (earlier && member.attempt <= earlier.attempt) {
      refuse(
        `The job already has a worker for rank ${earlier.rank}. ` +
          `To replace it, set DMLC_NUM_ATTEMPT above ${earlier.attempt}.`,
      );
    }
    if (earlier) this.#lose(earlier, "it has been restarted");
    if (this.#ended) refuse("The job has ended.");
    if (this.#started) {
      const nameless = member.rank < 0 && member.taskId === "";
      const lost = [...this.#lost.keys()].find((it) =>
        nameless ? it.taskId === "" : it.isTask(member)
      ) ??
        refuse(`The job already has its ${workers} workers.`);
      clearTimeout(this.#lost.get(lost));
      this.#lost.delete(lost);
      member.rank = lost.rank;
    }
    this.#members.add(member);
    if (!this.#started && this.#members.size === workers) this.#assignRanks();
  }

  #assignRanks(): void {
    this.#started = true;
    const taken = new Set([...this.#members].map(({ rank }) => rank));
    const free = [...Array(this.settings.workers).keys()].filter((rank) => !taken.has(rank));
    [...this.#members].filter(({ rank }) => rank < 0).sort(byPlace(this.settings.sortBy))
      .forEach((member, i) => member.rank = free[i]);
  }

  #hear(member: Member, message: ToTracker): void {
    if (this.#ended || !this.#members.has(member)) return;
    member.silentTicks = 0;
    if (message.kind === "print") this.settings.onPrint(String(message.text).trimEnd());
    else if (message.kind === "error") this.outcome.fail(String(message.text));
    else if (message.kind === "calling") member.calling = true;
    else if (message.kind === "stalled") this.#findLaggards(message.seconds);
    else if (message.kind === "done") {
      member.done = true;
      if (this.#lost.size === 0 && [...this.#members].every(({ done }) => done)) {
        this.outcome.succeed();
      }
    } else if (message.kind === "ready" && message.epoch === this.#epoch) {
      member.progress = message.progress;
      this.#planIfReady();
    } else if (message.kind === "broken" && message.epoch === this.#epoch) {
      const peer = message.peer === undefined ? "the server" : `rank ${message.peer}`;
      this.#mend(`Rank ${member.rank} has lost its link to ${peer}: ${message.reason}.`);
    }
  }

  #planIfReady(): void {
    const { workers: worldSize, federated } = this.settings;
    if (this.#members.size < worldSize || ![...this.#members].every(({ progress }) => progress)) {
      return;
    }
    const ranks = this.#ranks();
    const byProgress = ranks.toSorted((a, b) => compareProgress(b.progress!, a.progress!));
    const [first, last] = [byProgress[0], byProgress.at(-1)!];
    const donor = compareProgress(first.progress!, last.progress!) > 0 ? first.rank : undefined;
    if (this.#fruitless.progress !== String(first.progress)) {
      this.#fruitless = { progress: String(first.progress), epochs: 0 };
    }
    for (const { rank } of ranks) {
      const lower = federated ? [] : neighboursOf(rank, worldSize).filter((peer) => peer < rank);
      const peers = Object.fromEntries(
        lower.map((peer) => [peer, { host: ranks[peer].host, port: ranks[peer].port }]),
      );
      ranks[rank].tell({ kind: "plan", epoch: this.#epoch, rank, worldSize, peers, donor });
    }
  }

  /** A link has broken. A death shows here first as often as not, and is then reported as a loss too. */
  #mend(problem: string): void {
    const hopeless = this.settings.recoveryTimeout === 0 ||
      ++this.#fruitless.epochs > MOST_FRUITLESS_EPOCHS;
    if (hopeless) this.outcome.fail(problem);
    else this.#nextEpoch();
  }

  #nextEpoch(): void {
    if (this.#ended) return;
    this.#epoch++;
    for (const member of this.#members) {
      member.relay?.close();
      member.relay = member.progress = undefined;
      member.tell({ kind: "reset", epoch: this.#epoch });
    }
  }

  #lose(member: Member, reason: string): void {
    if (this.#ended || !this.#members.delete(member)) return;
    const problem = `Rank ${member.rank} (on ${member.host}) is lost: ${reason}.`;
    member.dismiss({ kind: "abort", text: problem });
    member.relay?.close();
    if (!this.#started) return;
    const { recoveryTimeout, onWarning } = this.settings;
    if (recoveryTimeout === 0) return this.outcome.fail(problem);
    onWarning(`${problem} Waiting for its replacement.`);
    const giveUp = (): void =>
      this.outcome.fail(`${problem} No replacement has come within ${recoveryTimeout} s.`);
    this.#lost.set(member, setTimeout(giveUp, 1000 * recoveryTimeout));
    this.#fruitless.epochs = 0;
    this.#nextEpoch();
  }

  /** Ticks are counted, not timed, so a pause of the tracker itself loses no worker. */
  #tick(): void {
    for (const member of this.#members) {
      if (++member.silentTicks <= this.#patience) {
        member.tell({ kind: "tick" });
        continue;
      }
      this.#lose(member, `it has been silent for ${this.settings.heartbeatTimeout} s`);
      this.onLost(member);
    }
  }

  /** A worker has waited too long. Those to blame are the ones that are in no call. */
  #findLaggards(seconds: number): void {
    if (this.#poll !== undefined) return;
    for (const member of this.#members) member.tell({ kind: "poll" });
    this.#poll = setTimeout(() => {
      const late = this.#started
        ? [...this.#ranks().filter(({ calling }) => !calling), ...this.#lost.keys()].map((
          { rank },
        ) => rank)
        : this.absent;
      const whom = late.length > 0
        ? `rank ${late.slice(0, 20).join(", rank ")}`
        : "the other workers";
      this.outcome.fail(`The job has waited more than ${seconds} s for ${whom}.`);
    }, POLL_MS);
  }
}

function compareProgress(a: Progress, b: Progress): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
}
