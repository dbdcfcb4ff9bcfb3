/** Opening connections to the tracker. */
import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { CollectiveError, messageOf } from "../errors.ts";
import type { SocketChannel } from "../net/channel.ts";
import { encodeFrame, encodeInteger, MAGIC, readInteger, withinGreeting } from "../net/frames.ts";
import { dial, showAddress } from "../net/sockets.ts";
import type { Greeting } from "../protocol.ts";
import type { Settings } from "./settings.ts";

/** All that a connection sends before the tracker acts on it. */
export function opening(
  { worldSize = -1, rank = -1, taskId, token }: Settings,
  command: object,
): Uint8Array {
  const greeting: Greeting = { world_size: worldSize, rank, task_id: taskId, token };
  return new Uint8Array(
    Buffer.concat([encodeInteger(MAGIC), encodeFrame(greeting), encodeFrame(command)]),
  );
}

/** With TLS, any other failure is that of the handshake, which another try would not mend. */
const UNREACHABLE = new Set<string | undefined>([
  "EADDRNOTAVAIL",
  "EAI_AGAIN",
  "ECONNREFUSED",
  "EHOSTDOWN",
  "EHOSTUNREACH",
  "ENETDOWN",
  "ENETUNREACH",
  "ENOTFOUND",
  "ETIMEDOUT",
  "ETIMEOUT",
]);

/** A connection whose other end has shown that it is a tracker. */
export async function dialTracker(
  { tracker, tls, connectTries }: Settings,
): Promise<SocketChannel> {
  const place = `the tracker at ${showAddress(tracker!)}`;
  for (let attempt = 1;; attempt++) {
    let channel: SocketChannel | undefined;
    try {
      const opened = channel = await dial(tracker!, tls);
      await withinGreeting(opened, async () => {
        if (await readInteger(opened) !== MAGIC) throw new Error("it answers as no tracker does");
      });
      return opened;
    } catch (cause) {
      const unreachable = !channel &&
        (!tls || UNREACHABLE.has((cause as NodeJS.ErrnoException).code));
      if (unreachable && attempt < connectTries) {
        await sleep(2000 * attempt);
        continue;
      }
      const advice = unreachable ? "" : adviceOn(tls !== undefined, channel !== undefined);
      throw new CollectiveError(
        `Cannot connect to ${place}: ${messageOf(cause)}.${advice}`,
        { code: "cannot_connect", cause },
      );
    }
  }
}

/** In TLS 1.3 a party's handshake succeeds before the server has judged its certificate. */
function adviceOn(secure: boolean, connected: boolean): string {
  if (!secure) return " Check the address. A federated server may require a certificate.";
  return connected
    ? " The server has not accepted this party's certificate."
    : " Check that the server uses TLS, with a certificate for this address that this party trusts.";
}
