/**
 * Deno's own sockets, which read straight into the caller's buffer. Its node:net makes a new one for
 * every 64 KiB. None of them keeps the process alive.
 */

const ACCEPT_PAUSE_MS = 50;

interface Address {
  readonly host: string;
  readonly port: number;
}

class NativeChannel {
  constructor(private readonly connection: Deno.TcpConn) {
    connection.setNoDelay(true);
    connection.unref();
  }

  async read(into: Uint8Array): Promise<void> {
    for (let done = 0; done < into.length;) {
      const count = await this.connection.read(done === 0 ? into : into.subarray(done));
      if (count === null) throw new Error("the connection has closed");
      done += count;
    }
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      done += await this.connection.write(done === 0 ? bytes : bytes.subarray(done));
    }
  }

  close(): void {
    try {
      this.connection.close();
    } catch {
      // It is closed already.
    }
  }
}

export async function dialInDeno({ host, port }: Address): Promise<NativeChannel> {
  return new NativeChannel(
    await Deno.connect({ hostname: host, port, signal: AbortSignal.timeout(10_000) }),
  );
}

export function listenInDeno(
  { host, port }: Address,
  accept: (channel: NativeChannel) => void,
): { port: number; close(): void } {
  const listener = Deno.listen({ hostname: host, port });
  listener.unref();
  let open = true;
  (async () => {
    while (open) {
      try {
        accept(new NativeChannel(await listener.accept()));
      } catch {
        // One failure is no reason to stop, but one that lasts, as for want of files, must not spin.
        if (open) await new Promise((resolve) => setTimeout(resolve, ACCEPT_PAUSE_MS));
      }
    }
  })();
  return {
    port: listener.addr.port,
    close() {
      if (open) listener.close();
      open = false;
    },
  };
}
