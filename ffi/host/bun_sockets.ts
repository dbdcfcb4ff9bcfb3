/**
 * Bun's own sockets, in the shape of node:net's. Its node:net copies whatever the system does not
 * take at once, and passes every chunk through a stream. None of them keeps the process alive.
 */
import { EventEmitter } from "node:events";

interface Address {
  readonly host: string;
  readonly port: number;
}

/** The part of Bun's API that is used. Its own types clash with Deno's. */
interface NativeSocket {
  data: BunSocket;
  /** How many bytes the system has taken, or -1 once the socket is closed. */
  write(bytes: Uint8Array): number;
  setNoDelay(enable: boolean): void;
  pause(): void;
  resume(): void;
  unref(): void;
  close(): void;
}

declare const Bun: {
  connect(options: object): Promise<NativeSocket>;
  listen(options: object): { readonly port: number; unref(): void; stop(): void };
};

class BunSocket extends EventEmitter {
  readonly #writes: { rest: Uint8Array; done(): void }[] = [];
  #paused = false;

  constructor(private readonly native: NativeSocket) {
    super();
    native.unref();
  }

  /** The bytes must stay as they are until `done`, which is not called if the socket closes. */
  write(bytes: Uint8Array, done: () => void): void {
    if (this.#writes.push({ rest: bytes, done }) === 1) this.flush();
  }

  flush(): void {
    while (this.#writes.length > 0) {
      const [write] = this.#writes;
      const count = Math.max(this.native.write(write.rest), 0);
      if (count < write.rest.length) {
        write.rest = write.rest.subarray(count);
        return;
      }
      this.#writes.shift();
      write.done();
    }
  }

  setNoDelay(enable: boolean): void {
    this.native.setNoDelay(enable);
  }

  isPaused(): boolean {
    return this.#paused;
  }

  pause(): void {
    this.#paused = true;
    this.native.pause();
  }

  resume(): void {
    this.#paused = false;
    this.native.resume();
  }

  destroy(): void {
    this.native.close();
  }
}

function optionsFor({ host, port }: Address, onOpen: (socket: BunSocket) => void): object {
  return {
    hostname: host,
    port,
    socket: {
      binaryType: "uint8array",
      open: (native: NativeSocket) => onOpen(native.data = new BunSocket(native)),
      data: ({ data }: NativeSocket, chunk: Uint8Array) => data.emit("data", chunk),
      drain: ({ data }: NativeSocket) => data.flush(),
      error: ({ data }: NativeSocket, error: Error) => data.emit("error", error),
      close: ({ data }: NativeSocket) => data.emit("close"),
    },
  };
}

/** `onOpen` runs before the first event, so that none is lost. */
export async function dialInBun(
  address: Address,
  onOpen: (socket: BunSocket) => void,
): Promise<void> {
  await Bun.connect(optionsFor(address, onOpen));
}

export function listenInBun(
  address: Address,
  onOpen: (socket: BunSocket) => void,
): { port: number; close(): void } {
  const listener = Bun.listen({ ...optionsFor(address, onOpen), exclusive: true });
  listener.unref();
  return { port: listener.port, close: () => listener.stop() };
}
