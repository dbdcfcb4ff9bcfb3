/** A job of XGBoost's own workers. They need only their successor on the ring, and link up themselves. */
import { CollectiveError } from "../errors.ts";
import type { SocketChannel } from "../net/channel.ts";
import { encodeFrame } from "../net/frames.ts";
import { plainHost } from "../net/sockets.ts";
import { COMMANDS, type Greeting } from "../protocol.ts";
import type { Outcome } from "./outcome.ts";
import { byPlace, type TrackerSettings } from "./settings.ts";

export class XgboostJob {
  #waiting: { host: string; taskId: string; port: number; channel: SocketChannel }[] = [];
  #started = false;
  #left = 0;

  constructor(private readonly settings: TrackerSettings, private readonly outcome: Outcome) {}

  get joined(): number {
    return this.#started ? this.settings.workers : this.#waiting.length;
  }

  /** Each connection carries one command. */
  async handle(
    channel: SocketChannel,
    greeting: Greeting,
    command: Record<string, unknown>,
  ): Promise<void> {
    const { workers, onPrint } = this.settings;
    if (command.cmd === COMMANDS.start) {
      if (this.#started) {
        throw new CollectiveError(
          `The job has its ${workers} workers, and XGBoost's cannot rejoin.`,
        );
      }
      return await this.#start(channel, greeting, Number(command.port));
    }
    channel.close();
    if (!this.#started) return;
    if (command.cmd === COMMANDS.print) onPrint(String(command.msg).trimEnd());
    else if (command.cmd === COMMANDS.error) {
      this.outcome.fail(
        `Rank ${greeting.rank} has signalled an error: ${String(command.msg).trim()}`,
      );
    } else if (command.cmd === COMMANDS.shutdown && ++this.#left === workers) {
      this.outcome.succeed();
    }
  }

  async #start(channel: SocketChannel, { task_id: taskId }: Greeting, port: number): Promise<void> {
    const { workers, sortBy } = this.settings;
    const worker = { host: plainHost(channel.socket.remoteAddress), taskId, port, channel };
    channel.socket.once("close", () => this.#waiting = this.#waiting.filter((it) => it !== worker));
    const answered = channel.write(encodeFrame({ world_size: workers }));
    this.#started = this.#waiting.push(worker) === workers;
    const ring = this.#started ? this.#waiting.toSorted(byPlace(sortBy)) : [];
    await Promise.all([
      answered,
      ...ring.map(({ channel }, own) => {
        const rank = (own + 1) % workers;
        return channel.write(encodeFrame({ host: ring[rank].host, port: ring[rank].port, rank }));
      }),
    ]);
  }
}
