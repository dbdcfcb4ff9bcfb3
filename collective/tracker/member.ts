import { randomUUID } from "node:crypto";
import { integer } from "../errors.ts";
import type { SocketChannel } from "../net/channel.ts";
import { encodeFrame } from "../net/frames.ts";
import { plainHost } from "../net/sockets.ts";
import type { Greeting, Progress, ToWorker } from "../protocol.ts";

/** One process of a job, as the tracker knows it. */
export class Member {
  readonly ticket: string = randomUUID();
  readonly host: string;
  readonly taskId: string;
  /** Where it listens for other workers. */
  readonly port: number;
  readonly attempt: number;
  /** The launcher's number for the process, which is the rank only if the worker asks for that. */
  readonly launchedAs: string | undefined;
  /** -1 until the tracker has chosen one. */
  rank: number;
  silentTicks = 0;
  /** What it has reported for the current epoch. */
  progress: Progress | undefined;
  relay: SocketChannel | undefined;
  heartbeat: SocketChannel | undefined;
  done = false;
  /** Whether it has answered a poll, by being in a call. */
  calling = false;

  readonly #closed: Promise<void>;

  constructor(
    readonly control: SocketChannel,
    greeting: Greeting,
    { port, attempt, launchedAs }: Record<string, unknown>,
  ) {
    this.port = Number(port);
    this.attempt = integer("attempt", attempt, 0);
    this.launchedAs = typeof launchedAs === "string" ? launchedAs : undefined;
    this.host = plainHost(control.socket.remoteAddress);
    this.taskId = greeting.task_id;
    this.rank = greeting.rank;
    this.#closed = new Promise((resolve) => control.socket.once("close", () => resolve()));
  }

  /** Whether both are runs of one task. */
  isTask({ rank, taskId }: Pick<Member, "rank" | "taskId">): boolean {
    return rank >= 0 ? rank === this.rank : taskId !== "" && taskId === this.taskId;
  }

  /** A failure to write shows in the reading loop. */
  tell(message: ToWorker): Promise<void> {
    return this.control.write(encodeFrame(message)).catch(() => {});
  }

  /** Sends a last message, and resolves when the worker has read it and closed the connection. */
  dismiss(message: ToWorker): Promise<void> {
    this.heartbeat?.close();
    this.tell(message);
    return this.#closed;
  }
}
