/** XGBoost's framing: a 32-bit length, and then JSON. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { Channel } from "./channel.ts";

/** Both ends of a connection to a tracker open with this. */
export const MAGIC = 0xff99;

/** A stranger gets this much room, and this much time, to show that it belongs to the job. */
export const GREETING_BYTES = 4096;
export const GREETING_MS = 10_000;
/** The addresses of 100,000 workers fit. */
const MOST_BYTES = 2 ** 24;

export function encodeInteger(value: number): Uint8Array {
  return new Uint8Array(Int32Array.of(value).buffer);
}

export async function readInteger(channel: Channel): Promise<number> {
  const word = new Int32Array(1);
  await channel.read(new Uint8Array(word.buffer));
  return word[0];
}

export function encodeFrame(message: object): Uint8Array {
  const bytes = new TextEncoder().encode(`    ${JSON.stringify(message)}`);
  bytes.set(encodeInteger(bytes.length - 4));
  return bytes;
}

export async function readFrame<T = Record<string, unknown>>(
  channel: Channel,
  mostBytes = MOST_BYTES,
): Promise<T> {
  const length = await readInteger(channel);
  if (length < 0 || length > mostBytes) {
    throw new Error(`a frame of ${length} bytes is beyond the limit`);
  }
  const bytes = new Uint8Array(length);
  await channel.read(bytes);
  const message = JSON.parse(new TextDecoder().decode(bytes));
  if (typeof message !== "object" || message === null) throw new Error("a frame holds no object");
  return message;
}

/** Compares in constant time. A job without a token takes anyone. */
export function hasToken(expected: string | undefined, given: unknown): boolean {
  const digest = (text: string): Uint8Array => createHash("sha256").update(text).digest();
  return !expected ||
    (typeof given === "string" && timingSafeEqual(digest(expected), digest(given)));
}

/** Closes the channel if `work` takes too long, or fails. */
export async function withinGreeting<T>(channel: Channel, work: () => Promise<T>): Promise<T> {
  const timer = setTimeout(() => channel.close(), GREETING_MS);
  try {
    return await work();
  } catch (error) {
    channel.close();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
