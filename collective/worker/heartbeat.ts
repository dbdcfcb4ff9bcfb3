import { Worker } from "node:worker_threads";
import type { Address, Credentials } from "../net/sockets.ts";

/** Plain JavaScript in a string, so that a bundle or a compiled binary needs no second file. */
const PROGRAM = `
const { workerData } = process.getBuiltinModule("node:worker_threads");
const { options, opening, tickMs } = workerData;
const socket = process.getBuiltinModule(options.key ? "node:tls" : "node:net").connect(options);
const timer = setInterval(() => socket.write("."), tickMs / 2);
socket.on("error", () => {}).on("close", () => clearInterval(timer)).resume().write(opening);
`;

/**
 * Tells the tracker that this process lives, from a thread of its own: the main one may compute for
 * minutes. `opening` is the first that it sends. Returns a function that stops it.
 */
export function startHeartbeat(
  options: Address & Partial<Credentials>,
  opening: Uint8Array,
  tickMs: number,
  onError: (error: Error) => void,
): () => void {
  const worker = new Worker(PROGRAM, { eval: true, workerData: { options, opening, tickMs } });
  worker.on("error", onError).unref();
  return () => void worker.terminate();
}
