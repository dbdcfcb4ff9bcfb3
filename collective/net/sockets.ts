/** Dialling and listening, with or without mutual TLS. */
import { once } from "node:events";
import net from "node:net";
import { networkInterfaces } from "node:os";
import { CollectiveError, messageOf } from "../errors.ts";
import { SocketChannel } from "./channel.ts";
import { GREETING_MS } from "./frames.ts";

/** Certificates and a key, as PEM text. */
export interface Credentials {
  readonly key: string;
  readonly cert: string;
  /** What the other side's certificate must be, or be signed by. */
  readonly ca: string;
}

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
  const timer = setTimeout(() => socket.destroy(new Error("there is no answer")), GREETING_MS);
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

/** Port 0 takes any that is free. A port is bound once, and only then announced. */
export async function listen(
  address: Address,
  accept: (channel: SocketChannel) => void,
  { credentials, unref = false }: { credentials?: Credentials; unref?: boolean } = {},
): Promise<Listener> {
  const onSocket = (socket: net.Socket): void =>
    accept(new SocketChannel(unref ? socket.unref() : socket));
  try {
    const strict = { requestCert: true, rejectUnauthorized: true, handshakeTimeout: GREETING_MS };
    const server = credentials
      ? (await import("node:tls")).createServer({ ...credentials, ...strict }, (socket) => {
        if (socket.authorized) onSocket(socket);
        else socket.destroy();
      })
      : net.createServer(onSocket);
    await once(server.listen({ ...address, backlog: 4096 }), "listening");
    // Failing to accept one connection is no reason to stop.
    server.on("error", () => {});
    if (unref) server.unref();
    return { port: (server.address() as net.AddressInfo).port, close: () => void server.close() };
  } catch (cause) {
    const busy = (cause as NodeJS.ErrnoException).code === "EADDRINUSE";
    const reason = busy ? "the port is in use. Choose another, or 0 for any" : messageOf(cause);
    throw new CollectiveError(`Cannot listen on ${showAddress(address)}: ${reason}.`, { cause });
  }
}
