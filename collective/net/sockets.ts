/** Dialling and listening, with or without mutual TLS. */
import { once } from "node:events";
import net from "node:net";
import { networkInterfaces } from "node:os";
import type { TLSSocket } from "node:tls";
import { dialInBun, listenInBun } from "../../ffi/host/bun_sockets.ts";
import { dialInDeno, listenInDeno } from "../../ffi/host/deno_sockets.ts";
import { forRuntime } from "../../ffi/host/runtime.ts";
import { CollectiveError, messageOf } from "../errors.ts";
import { type Channel, SocketChannel } from "./channel.ts";
import { checkCredentials, type Credentials } from "./credentials.ts";
import { GREETING_MS } from "./frames.ts";

export type { Credentials };

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function showAddress({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** A listener on both families sees IPv4 addresses in IPv6's form. */
export function plainHost(host = ""): string {
  return host.replace(/^::ffff:(?=\d+\.)/, "").replace(/^\[(.*)\]$/, "$1");
}

export function isLoopback(host: string): boolean {
  return /^(127\.|::1$|localhost$)/.test(host);
}

/** An address at which other machines can reach a listener on `host`. */
export function reachableHost(host: string): string {
  if (host !== "0.0.0.0" && host !== "::") return host;
  const outer = Object.values(networkInterfaces()).flat()
    .filter((it) => it && !it.internal && !it.address.startsWith("fe80"));
  const chosen = outer.find((it) => it!.family === "IPv4") ??
    (host === "::" ? outer[0] : undefined);
  return chosen?.address ?? (host === "::" ? "::1" : "127.0.0.1");
}

export async function dial(
  { host, port }: Address,
  credentials?: Credentials,
): Promise<SocketChannel> {
  const socket = credentials
    ? (await import("node:tls")).connect({ host, port, ...credentials })
    : net.connect({ host, port });
  const channel = new SocketChannel(socket);
  const timer = setTimeout(
    () => socket.destroy(Object.assign(new Error("there is no answer"), { code: "ETIMEDOUT" })),
    GREETING_MS,
  );
  try {
    await once(socket, credentials ? "secureConnect" : "connect");
    return channel;
  } catch (error) {
    channel.close();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

export interface Listener {
  readonly port: number;
  /** Stops listening. Connections stay open. */
  close(): void;
}

/**
 * Port 0 takes any that is free. A port is bound once, and only then announced. `onRefused` learns
 * of each TLS handshake that fails.
 */
export async function listen(
  address: Address,
  accept: (channel: SocketChannel) => void,
  { credentials, onRefused }: { credentials?: Credentials; onRefused?: OnRefused } = {},
): Promise<Listener> {
  const onSocket = (socket: net.Socket): void => accept(new SocketChannel(socket));
  const server = credentials
    ? await secureServer(credentials, onSocket, onRefused)
    : net.createServer(onSocket);
  try {
    await once(server.listen({ ...address, backlog: 4096 }), "listening");
  } catch (cause) {
    throw cannotListen(address, cause);
  }
  // Failing to accept one connection is no reason to stop.
  server.on("error", () => {});
  return { port: (server.address() as net.AddressInfo).port, close: () => void server.close() };
}

type OnRefused = (from: string, reason: string) => void;

async function secureServer(
  credentials: Credentials,
  onSocket: (socket: net.Socket) => void,
  onRefused: OnRefused | undefined,
): Promise<net.Server> {
  checkCredentials(credentials);
  const refuse = (error: unknown, socket: TLSSocket): void => {
    const cause = socket.authorizationError ?? error;
    const from = plainHost(socket.remoteAddress) || "an unknown address";
    onRefused?.(from, `It has shown no certificate that the server trusts: ${messageOf(cause)}.`);
    socket.destroy();
  };
  const options = { requestCert: true, rejectUnauthorized: true, handshakeTimeout: GREETING_MS };
  return (await import("node:tls")).createServer({ ...credentials, ...options }, (socket) => {
    if (socket.authorized) onSocket(socket);
    else refuse("it is not authorised", socket);
  }).on("tlsClientError", refuse);
}

/** A link for data, on the runtime's own sockets, which are faster. It keeps no process alive. */
export function dialPeer(address: Address): Promise<Channel> {
  return forRuntime({ deno: dialInDeno, bun: dialThroughBun })(address);
}

function dialThroughBun(address: Address): Promise<Channel> {
  return new Promise((resolve, reject) => {
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      reject(new Error("there is no answer"));
    }, GREETING_MS);
    dialInBun(address, (socket) => {
      const channel = new SocketChannel(socket);
      if (late) channel.close();
      else resolve(channel);
    }).catch(reject).finally(() => clearTimeout(timer));
  });
}

/** The other end of `dialPeer`. */
export function listenForPeers(address: Address, accept: (channel: Channel) => void): Listener {
  try {
    return forRuntime({
      deno: () => listenInDeno(address, accept),
      bun: () => listenInBun(address, (socket) => accept(new SocketChannel(socket))),
    })();
  } catch (cause) {
    throw cannotListen(address, cause);
  }
}

function cannotListen(address: Address, cause: unknown): CollectiveError {
  const busy = (cause as NodeJS.ErrnoException).code === "EADDRINUSE";
  const reason = busy ? "the port is in use. Choose another, or 0 for any" : messageOf(cause);
  return new CollectiveError(
    `Cannot listen on ${showAddress(address)}: ${reason}.`,
    { code: "cannot_connect", cause },
  );
}
