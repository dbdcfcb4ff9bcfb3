/** A connection as a stream of bytes that is read on demand. */
import type { Socket } from "node:net";

export interface Channel {
  /** Fills all of `into`. One read at a time. */
  read(into: Uint8Array): Promise<void>;
  /** Resolves once the system has taken the bytes, which is the back-pressure. */
  write(bytes: Uint8Array): Promise<void>;
  /** Pending reads and writes then fail. */
  close(): void;
}

/** What a channel needs of a socket. */
interface Stream {
  on(event: "data", listener: (chunk: Uint8Array) => void): void;
  on(event: string, listener: (error: Error) => void): void;
  write(bytes: Uint8Array, done: (error?: Error | null) => void): void;
  setNoDelay(enable: boolean): void;
  isPaused(): boolean;
  pause(): void;
  resume(): void;
  destroy(): void;
}

/** Bytes that may wait for a reader before the sender is held up. */
const MOST_WAITING = 1 << 20;

export class SocketChannel<S extends Stream = Socket> implements Channel {
  readonly #waiting: Uint8Array[] = [];
  readonly #writes = new Set<(error: Error) => void>();
  #waitingBytes = 0;
  #reader: { rest: Uint8Array; resolve(): void; reject(error: Error): void } | undefined;
  #failure: Error | undefined;

  constructor(readonly socket: S) {
    socket.setNoDelay(true);
    socket.on("data", (chunk: Uint8Array) => {
      this.#waiting.push(chunk);
      this.#waitingBytes += chunk.length;
      this.#deliver();
      if (this.#waitingBytes > MOST_WAITING) socket.pause();
    });
    socket.on("error", (error) => this.#fail(error));
    for (const event of ["end", "close"]) {
      socket.on(event, () => this.#fail(new Error("the connection has closed")));
    }
  }

  read(into: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#reader = { rest: into, resolve, reject };
      this.#deliver();
      if (this.#waitingBytes <= MOST_WAITING && this.socket.isPaused()) this.socket.resume();
    });
  }

  write(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      // A socket that is destroyed does not always call back.
      this.#writes.add(reject);
      this.socket.write(bytes, (error) => {
        this.#writes.delete(reject);
        if (error) reject(error);
        else resolve();
      });
    });
  }

  close(): void {
    this.socket.destroy();
    this.#waiting.length = 0;
    this.#fail(new Error("the connection has closed"));
  }

  #deliver(): void {
    const reader = this.#reader;
    if (!reader) return;
    while (reader.rest.length > 0 && this.#waiting.length > 0) {
      const [chunk] = this.#waiting;
      const count = Math.min(chunk.length, reader.rest.length);
      reader.rest.set(count < chunk.length ? chunk.subarray(0, count) : chunk);
      reader.rest = reader.rest.subarray(count);
      this.#waitingBytes -= count;
      if (count < chunk.length) this.#waiting[0] = chunk.subarray(count);
      else this.#waiting.shift();
    }
    if (reader.rest.length > 0 && !this.#failure) return;
    this.#reader = undefined;
    if (reader.rest.length === 0) reader.resolve();
    else reader.reject(this.#failure!);
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    for (const reject of this.#writes) reject(this.#failure);
    this.#writes.clear();
    this.#deliver();
  }
}
