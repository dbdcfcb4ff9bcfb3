import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import type { Channel } from "../../collective/net/channel.ts";
import { dialPeer, listenForPeers } from "../../collective/net/sockets.ts";

const host = "127.0.0.1";
/** More than the system's buffers hold. */
const LARGE = 2 ** 26;

async function linkedPair(): Promise<Channel[]> {
  const accepted = Promise.withResolvers<Channel>();
  const listener = listenForPeers({ host, port: 0 }, accepted.resolve);
  const pair = await Promise.all([dialPeer({ host, port: listener.port }), accepted.promise]);
  listener.close();
  onTestFinished(() => pair.forEach((channel) => channel.close()));
  return pair;
}

test("a writer waits for a slow reader, which then gets every byte", async () => {
  const [writer, reader] = await linkedPair();
  const [sent, received] = [Buffer.alloc(LARGE, "13 characters"), Buffer.alloc(LARGE)];
  const writing = writer.write(sent);
  expect(await Promise.race([writing, sleep(200, "waiting")])).toBe("waiting");
  await Promise.all([writing, reader.read(received)]);
  expect(received.equals(sent)).toBe(true);
});

test("what is sent before a link closes arrives, and the next read fails", async () => {
  const [writer, reader] = await linkedPair();
  await writer.write(Uint8Array.of(1, 2, 3));
  writer.close();
  const received = new Uint8Array(3);
  await reader.read(received);
  expect([...received]).toEqual([1, 2, 3]);
  await expect(reader.read(received)).rejects.toThrow("the connection has closed");
});

test("a write that waits fails when the other end closes", async () => {
  const [writer, reader] = await linkedPair();
  const writing = writer.write(new Uint8Array(LARGE));
  await sleep(50);
  reader.close();
  await expect(writing).rejects.toThrow();
});

test("a port takes one listener, and no connection after that has closed", async () => {
  const listener = listenForPeers({ host, port: 0 }, () => {});
  const address = { host, port: listener.port };
  expect(() => listenForPeers(address, () => {})).toThrow("the port is in use");
  listener.close();
  await sleep(10);
  await expect(dialPeer(address)).rejects.toThrow();
});
