import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, test } from "vitest";
import { encodeFrame, encodeInteger, MAGIC } from "../../collective/net/frames.ts";
import { failureOf, startTracker, sumOfOnes } from "./jobs.ts";

const HTTP = Buffer.from("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");
const OVERSIZED = encodeInteger(2 ** 31 - 1);
const NOT_JSON = Buffer.concat([encodeInteger(2), Buffer.from("{]")]);

/** Well within the time that a silent connection is given. */
async function expectCutOff(port: number, ...parts: Uint8Array[]): Promise<void> {
  const socket = connect(port, "127.0.0.1").on("error", () => {}).resume();
  socket.write(Buffer.concat(parts));
  await expect.poll(() => socket.destroyed, { timeout: 5000, interval: 5 }).toBe(true);
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function expectSuccess(tracker, worlds): Promise<void> {
  expect(await Promise.all(worlds.map(sumOfOnes))).toEqual([2, 2]);
  await Promise.all([...worlds.map((world) => world.close()), tracker.wait()]);
}

test("the tracker turns away what is no worker, before and during the job", async () => {
  await using tracker = await startTracker(2, { token: "secret" });
  const knock = async () => {
    await expectCutOff(tracker.port, HTTP);
    await expectCutOff(tracker.port, encodeInteger(MAGIC), OVERSIZED);
    await expectCutOff(tracker.port, encodeInteger(MAGIC), NOT_JSON);
    for (const token of ["guess", undefined]) {
      expect(await failureOf(tracker.connect({ token }))).toContain("token is wrong or absent");
    }
  };
  await knock();
  const worlds = await tracker.connectAll();
  await knock();
  await expectSuccess(tracker, worlds);
  expect(tracker.warnings.join()).toContain("Turned away a connection from 127.0.0.1");
  expect(tracker.warnings.join()).not.toMatch(/secret|guess/);
});

test("a worker that has no place in the job is told why", async () => {
  await using tracker = await startTracker(2);
  const refusal = (options) => failureOf(tracker.connect(options));
  expect(await refusal({ rank: 2 })).toContain("Rank 2 is beyond the job's 2 workers.");
  expect(await refusal({ worldSize: 3 })).toContain("It expects 3 workers, and the job has 2.");
  const worlds = await tracker.connectAll();
  expect(await refusal({ rank: 1 })).toContain("already has a worker for rank 1");
  expect(await refusal({})).toContain("already has its 2 workers");
  await expectSuccess(tracker, worlds);
});

test("a worker's port turns away strangers, even one in the place of its neighbour", async () => {
  await using tracker = await startTracker(2, { token: "secret" });
  const workerPort = await freePort();
  const first = tracker.connect({ rank: 0, workerPort });
  const isOpen = async () => {
    const socket = connect(workerPort, "127.0.0.1");
    return await failureOf(once(socket, "connect").finally(() => socket.destroy()));
  };
  await expect.poll(isOpen, { timeout: 5000 }).toBe("no error");
  for (const bytes of [encodeFrame({ token: "guess", epoch: 1, rank: 1 }), HTTP, OVERSIZED]) {
    await expectCutOff(workerPort, bytes);
  }
  // One that stays silent holds up neither the job nor the end of the process.
  const silent = connect(workerPort, "127.0.0.1").on("error", () => {}).resume();
  await expectSuccess(tracker, await Promise.all([first, tracker.connect({ rank: 1 })]));
  await expect.poll(() => silent.destroyed, { timeout: 3000 }).toBe(true);
});
