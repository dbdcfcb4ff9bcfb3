import { CollectiveError, integer, messageOf, seconds } from "../errors.ts";
import type { SocketChannel } from "../net/channel.ts";
import {
  encodeFrame,
  encodeInteger,
  GREETING_BYTES,
  hasToken,
  MAGIC,
  readFrame,
  readInteger,
  withinGreeting,
} from "../net/frames.ts";
import { isLoopback, listen, type Listener, plainHost, reachableHost } from "../net/sockets.ts";
import { COMMANDS, type Greeting, PROTOCOL_VERSION } from "../protocol.ts";
import { Job } from "./job.ts";
import { Member } from "./member.ts";
import type { Outcome } from "./outcome.ts";
import { type TrackerOptions, type TrackerSettings, trackerSettings } from "./settings.ts";
import { XgboostJob } from "./xgboost_job.ts";

/** XGBoost's workers send what they print within a command. */
const COMMAND_BYTES = 2 ** 20;
/** How long workers get to read their last message before their connections are cut. */
const PARTING_MS = 2000;
/** Strangers must not fill the log. */
const MOST_REFUSALS_SHOWN = 20;

/** What a launcher needs beyond the public class. */
export interface Supervision {
  /** Gets the launcher's number and the attempt of a worker that has gone silent. */
  onSilent?: (task: string, attempt: number) => void;
  fail(reason: string): void;
  /** A rank's process has ended well, and will not come back: none may wait for it. */
  left(rank: number): void;
  /** Whether any worker has come. */
  used: boolean;
  /** Whether the workers are XGBoost's, which cannot rejoin a job. */
  foreign: boolean;
  ended: boolean;
}

export let supervise: (tracker: Tracker) => Supervision;

/**
 * Brings the workers of one job together, and watches over them. No data passes through it, unless
 * the job is federated.
 *
 * ```ts
 * await using tracker = await Tracker.start({ workers: 4 });
 * // Start four processes with tracker.env in their environment, and then:
 * await tracker.wait();
 * ```
 */
export class Tracker {
  readonly #settings: TrackerSettings;
  readonly #channels = new Set<SocketChannel>();
  readonly #ended = Promise.withResolvers<void>();
  readonly #outcome: Outcome = {
    succeed: () => this.#end(undefined),
    fail: (reason) => this.#end(reason),
  };
  readonly #supervision: Supervision = {
    fail: this.#outcome.fail,
    left: (rank) => {
      this.#departed ??= rank;
      this.#checkDeparted();
    },
    used: false,
    foreign: false,
    ended: false,
  };
  #departed: number | undefined;
  #listener!: Listener;
  #job: Job | XgboostJob | undefined;
  #joinTimer: ReturnType<typeof setTimeout> | undefined;
  #parting: Promise<void> | undefined;
  #refusals = 0;

  private constructor(settings: TrackerSettings) {
    this.#settings = settings;
    // Nobody need wait for the job.
    this.#ended.promise.catch(() => {});
  }

  static {
    supervise = (tracker) => tracker.#supervision;
  }

  /** Resolves once it listens. */
  static async start(options: TrackerOptions): Promise<Tracker> {
    const tracker = new Tracker(trackerSettings(options));
    const { host, port, token, tls, joinTimeout, onWarning } = tracker.#settings;
    tracker.#listener = await listen({ host, port }, (channel) => tracker.#accept(channel), {
      credentials: tls,
      onRefused: (from, reason) => tracker.#noteRefusal(from, reason),
    });
    if (!token && !tls && !isLoopback(host)) {
      onWarning(
        `The tracker listens on ${host} without a token: anyone who reaches it can join or stop the job.`,
      );
    }
    if (joinTimeout > 0) {
      tracker.#joinTimer = setTimeout(() => tracker.#checkJoined(), 1000 * joinTimeout);
    }
    return tracker;
  }

  /** The address that workers connect to. */
  get host(): string {
    return reachableHost(this.#settings.host);
  }

  /** The port that workers connect to. */
  get port(): number {
    return this.#listener.port;
  }

  /** The environment variables with which `Communicator.connect()` finds this job. */
  get env(): Record<string, string> {
    const { workers, token } = this.#settings;
    return {
      DMLC_TRACKER_URI: this.host,
      DMLC_TRACKER_PORT: String(this.port),
      DMLC_NUM_WORKER: String(workers),
      ...token && { COPSE_TOKEN: token },
    };
  }

  /** Resolves when all workers have left, and rejects if the job fails or `timeout` seconds pass. */
  async wait(timeout = 0): Promise<void> {
    const limit = seconds("timeout", timeout);
    const { promise, reject } = Promise.withResolvers<void>();
    const late = (): void =>
      reject(
        new CollectiveError(`The job has not ended within ${limit} s.`, { code: "timed_out" }),
      );
    const timer = limit > 0 ? setTimeout(late, 1000 * limit) : undefined;
    await Promise.race([this.#ended.promise, promise]).finally(() => clearTimeout(timer));
  }

  /** Stops the job if it still runs, and frees the port. */
  close(): Promise<void> {
    return this.#end("The tracker has been stopped.");
  }

  /** The same as `close`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Copse's workers leave only when the whole job has ended. */
  #checkDeparted(): void {
    if (this.#departed === undefined || !(this.#job instanceof Job)) return;
    this.#end(
      `Rank ${this.#departed} has exited without closing its communicator, while the job goes on.`,
    );
  }

  #checkJoined(): void {
    const { workers, joinTimeout } = this.#settings;
    const joined = this.#job?.joined ?? 0;
    const absent = this.#job instanceof Job ? this.#job.absent.slice(0, 20) : [];
    if (joined === workers) return;
    const named = absent.length > 0 ? ` Absent: rank ${absent.join(", rank ")}.` : "";
    this.#end(`Only ${joined} of ${workers} workers have joined within ${joinTimeout} s.${named}`);
  }

  #end(failure: string | undefined): Promise<void> {
    return this.#parting ??= (async () => {
      this.#supervision.ended = true;
      clearTimeout(this.#joinTimer);
      this.#listener.close();
      const { promise, resolve } = Promise.withResolvers<void>();
      const timer = setTimeout(resolve, PARTING_MS);
      // Closing a socket with unread bytes can discard the last message, so the workers close first.
      if (this.#job instanceof Job) await Promise.race([this.#job.end(failure), promise]);
      clearTimeout(timer);
      for (const channel of this.#channels) channel.close();
      if (failure === undefined) this.#ended.resolve();
      else this.#ended.reject(new CollectiveError(failure));
    })();
  }

  async #accept(channel: SocketChannel): Promise<void> {
    const from = plainHost(channel.socket.remoteAddress);
    this.#channels.add(channel);
    channel.socket.once("close", () => this.#channels.delete(channel));
    try {
      await this.#dispatch(channel, ...await withinGreeting(channel, () => readOpening(channel)));
    } catch (error) {
      if (error instanceof CollectiveError) {
        this.#noteRefusal(from, error.message);
        await channel.write(encodeFrame({ kind: "abort", text: messageOf(error) })).catch(() => {});
      }
      channel.close();
    }
  }

  /** A heartbeat may connect after a short job has ended, which is no news. */
  #noteRefusal(from: string, reason: string): void {
    if (this.#parting || this.#refusals++ >= MOST_REFUSALS_SHOWN) return;
    this.#settings.onWarning(`Turned away a connection from ${from}. ${reason}`);
  }

  async #dispatch(
    channel: SocketChannel,
    greeting: Greeting,
    command: Record<string, unknown>,
  ): Promise<void> {
    const settings = this.#settings;
    if (!hasToken(settings.token, greeting.token)) {
      throw new CollectiveError("Its token is wrong or absent.");
    }
    // A heartbeat's thread may start only after a short job has ended.
    if (this.#parting && command.cmd === COMMANDS.heartbeat) return channel.close();
    if (this.#parting) throw new CollectiveError("The job has ended.");
    if (greeting.world_size !== -1 && greeting.world_size !== settings.workers) {
      throw new CollectiveError(
        `It expects ${greeting.world_size} workers, and the job has ${settings.workers}.`,
      );
    }
    const foreign = Number(command.cmd) < COMMANDS.join;
    if (command.cmd === COMMANDS.join) checkJoin(command, settings);
    if (command.cmd === COMMANDS.join || (command.cmd === COMMANDS.start && !settings.federated)) {
      this.#supervision.used = true;
      this.#job ??= foreign
        ? new XgboostJob(settings, this.#outcome)
        : new Job(settings, this.#outcome, ({ launchedAs, rank, attempt }) =>
          this.#supervision.onSilent?.(launchedAs ?? String(rank), attempt));
    }
    const job = this.#job;
    if (!job) throw new CollectiveError("It has not joined the job.");
    this.#supervision.foreign = job instanceof XgboostJob;
    if (foreign && job instanceof XgboostJob) return await job.handle(channel, greeting, command);
    if (foreign || !(job instanceof Job)) {
      throw new CollectiveError("XGBoost's workers and Copse's cannot share a job.");
    }
    if (command.cmd === COMMANDS.heartbeat) {
      return await job.hearHeartbeats(command.ticket, channel);
    }
    if (command.cmd === COMMANDS.relay) return job.addRelay(command.ticket, command.epoch, channel);
    if (command.cmd !== COMMANDS.join) throw new CollectiveError("Its command is unknown.");
    const served = job.serve(new Member(channel, greeting, command));
    this.#checkDeparted();
    await served;
  }
}

async function readOpening(channel: SocketChannel): Promise<[Greeting, Record<string, unknown>]> {
  await channel.write(encodeInteger(MAGIC));
  if (await readInteger(channel) !== MAGIC) {
    throw new CollectiveError("It does not speak the tracker's protocol.");
  }
  const { world_size, rank, task_id, token } = await readFrame(channel, GREETING_BYTES);
  const greeting = {
    world_size: integer("world_size", world_size, -1),
    rank: integer("rank", rank, -1),
    task_id: String(task_id),
    token: token as string,
  };
  return [greeting, await readFrame(channel, COMMAND_BYTES)];
}

function checkJoin(
  { protocol, port }: Record<string, unknown>,
  { federated }: TrackerSettings,
): void {
  if (protocol !== PROTOCOL_VERSION) {
    throw new CollectiveError("It runs another version of Copse than the tracker.");
  }
  if (!federated && port === undefined) {
    throw new CollectiveError("It is a federated party, and this job is not federated.");
  }
  if (!federated) integer("port", port, 1, 65535);
}
