import { Buffer } from "node:buffer";
import { once } from "node:events";
import { tmpdir } from "node:os";
import process from "node:process";
import tls from "node:tls";
import { expect, onTestFinished, test, vi } from "vitest";
import { HEADER_BYTES } from "../../collective/calls.ts";
import { Config, connectOptionsOf, trackerOptionsOf } from "../../collective/compat/config.ts";
import { Communicator, Tracker, type TrackerOptions } from "../../collective/mod.ts";
import { serveRelay } from "../../collective/transport/relay.ts";
import { outcomeOf, start } from "../cli/copse.ts";
import { runScript, RUNTIMES } from "../support/runtimes.ts";
import { credentialsOf, makeIdentity } from "./certificates.ts";
import { listeningPorts } from "./listening_ports.ts";

const hosts = "IP:127.0.0.1";
const authority = makeIdentity("authority");
const server = makeIdentity("server", { issuer: authority, hosts });
const party = makeIdentity("party", { issuer: authority });
const stranger = makeIdentity("stranger", { hosts });

async function serve(workers: number, options: Partial<TrackerOptions> = {}) {
  const warnings: string[] = [];
  const tracker = await Tracker.start({
    workers,
    tls: credentialsOf(server, authority),
    onWarning: (message) => warnings.push(message),
    ...options,
  });
  onTestFinished(() => tracker.close());
  const { host, port } = tracker;
  const join = (rank: number, tls = credentialsOf(party, authority)) =>
    Communicator.connect({ host, port, rank, tls });
  return { tracker, warnings, join };
}

test("a Deno and a Bun party sum through `copse tracker`, and open no port", async () => {
  const command = start(tmpdir(), [
    ...["tracker", "-n", "2", "--json", "--client-cert", authority.cert],
    ...["--server-key", server.key, "--server-cert", server.cert],
  ]);
  onTestFinished(() => void command.kill());
  const ended = outcomeOf(command);
  const { dmlc_tracker_port: port } = JSON.parse((await once(command.stdout, "data"))[0]);
  // The server works in pieces of 65,536 of these.
  const counts = [0, 1, 65_535, 65_536, 65_537, 1_200_003];
  const parties = await Promise.all(RUNTIMES.map((runtime, rank) => {
    const config = {
      dmlc_communicator: "federated",
      federated_server_address: `127.0.0.1:${port}`,
      federated_world_size: 2,
      federated_rank: rank,
      federated_server_cert_path: authority.cert,
      federated_client_key_path: party.key,
      federated_client_cert_path: party.cert,
    };
    const args = [config, counts].map((it) => JSON.stringify(it));
    return runScript(runtime, "tests/collective/scripts/federated_party.ts", { args });
  }));
  for (const [rank, { stdout, stderr }] of parties.entries()) {
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual({ rank, wrong: counts.map(() => 0), listening: [] });
  }
  const { status, stderr } = await ended;
  expect(stderr.trim().split("\n").sort()).toEqual(["Party 0 is done.", "Party 1 is done."]);
  expect(status).toBe(0);
});

test("three parties broadcast and gather, and only the server listens", async () => {
  const before = listeningPorts();
  const { tracker, join } = await serve(3);
  const worlds = await Promise.all([0, 1, 2].map((rank) => join(rank)));
  if (process.platform === "linux") {
    expect(listeningPorts().filter((port) => !before.includes(port))).toEqual([tracker.port]);
  }
  const large = new Uint8Array(2 ** 21 + 1).map((_, i) => i % 251);
  await Promise.all(worlds.map(async (world, rank) => {
    const received = await world.broadcastBytes(rank === 2 ? large : undefined, 2);
    expect(Buffer.compare(received, large)).toBe(0);
    const signed = Float64Array.of(-rank, rank + 0.5);
    await world.broadcast(signed, 1);
    expect([...signed]).toEqual([-1, 1.5]);
    const parts = await world.allgather(new Int16Array(rank).fill(-rank));
    expect(parts.map((part) => [...part])).toEqual([[], [-1], [-2, -2]]);
    await world.close();
  }));
  await tracker.wait();
});

test("those without a trusted certificate are turned away, and the job goes on", async () => {
  const { tracker, warnings, join } = await serve(2);
  const first = join(0);

  await expect(join(1, credentialsOf(stranger, authority)))
    .rejects.toThrow("The server has not accepted this party's certificate.");
  const { host, port } = tracker;
  const bare = tls.connect({ host, port, ca: credentialsOf(party, authority).ca });
  const heard = vi.fn();
  await new Promise((resolve) => bare.on("data", heard).on("error", resolve).on("close", resolve));
  expect(heard).not.toHaveBeenCalled();
  await vi.waitFor(() => expect(warnings).toHaveLength(2));
  for (const warning of warnings) expect(warning).toMatch(/no certificate that the server trusts/);

  await Promise.all([first, join(1)].map(async (joining) => {
    await using world = await joining;
    const sum = Int32Array.of(world.rank + 1);
    await world.allreduce(sum, "sum");
    expect(sum[0]).toBe(3);
  }));
  await tracker.wait();
});

test.each([
  ["a foreign certificate", stranger, /self.signed/],
  ["a certificate for another host", party, /does not match/],
])("a party refuses a server with %s", async (_, identity, reason) => {
  const { join } = await serve(1, { tls: credentialsOf(identity, authority) });
  const refused = expect(join(0)).rejects;
  await refused.toThrow(reason);
  await refused.toThrow("a certificate for this address that this party trusts");
});

test("certificates that sign themselves serve without an authority", async () => {
  const own = makeIdentity("own");
  const { tracker, join } = await serve(1, { tls: credentialsOf(stranger, authority, own) });
  await (await join(0, credentialsOf(own, stranger))).close();
  await tracker.wait();
});

test.each([
  [{ key: credentialsOf(stranger).key }, "the key is not that of the certificate for CN=server"],
  [{ cert: "text" }, "expected a certificate in PEM form"],
  [{ ca: "text" }, "expected a certificate that vouches for the other side"],
])("credentials that cannot work are refused before any connection: %#", async (fault, reason) => {
  const tls = { ...credentialsOf(server, authority), ...fault };
  await expect(Tracker.start({ workers: 1, tls })).rejects.toThrow(reason);
  const { join } = await serve(1);
  await expect(join(0, tls)).rejects.toThrow(reason);
});

test("ranks that disagree all learn how", async () => {
  const { tracker, join } = await serve(2);
  const reason = "rank 0 called allreduce (sum of 1 f32), " +
    "but rank 1 called allreduce (sum of 1000001 f32)";
  await Promise.all([0, 1].map(async (rank) => {
    const world = await join(rank);
    await expect(world.allreduce(new Float32Array(1 + 1e6 * rank), "sum")).rejects.toThrow(reason);
  }));
  await expect(tracker.wait()).rejects.toThrow(reason);
});

test.each([
  ["another size", [1, 2, 8], [1, 2, 4], 1],
  ["an unknown type", [99, 2, 4], [99, 2, 4], 0],
  ["part of an element", [1, 2, 3], [1, 2, 3], 0],
])("the server names a party that announces %s", async (_, first, second, rank) => {
  const channels = [first, second].map((numbers) => ({
    read: (into: Uint8Array) =>
      Promise.resolve(new Float64Array(into.buffer, HEADER_BYTES).set(numbers)),
    write: () => Promise.reject(new Error("The server has accepted the call.")),
    close() {},
  }));
  await expect(serveRelay(channels)).rejects.toThrow(`Rank ${rank} has announced data`);
});

test("XGBoost's keys turn TLS off only when they say so", () => {
  const configOf = (keys: object) =>
    Config.parse(JSON.stringify({ dmlc_communicator: "federated", ...keys }));
  const trackerTls = (keys: object) => trackerOptionsOf(configOf({ n_workers: 1, ...keys })).tls;
  expect(trackerTls({
    server_key_path: server.key,
    server_cert_path: server.cert,
    client_cert_path: authority.cert,
  })).toEqual(credentialsOf(server, authority));
  expect(trackerTls({ federated_secure: false })).toBe(false);
  expect(() => trackerTls({})).toThrow("server_key_path: expected the path of a PEM file");

  const partyTls = (keys: object) =>
    connectOptionsOf(configOf({ federated_server_address: "127.0.0.1:9091", ...keys })).tls;
  expect(partyTls({
    federated_client_key: party.key,
    federated_client_cert: party.cert,
    federated_server_cert: authority.cert,
  })).toEqual(credentialsOf(party, authority));
  expect(() => partyTls({ federated_server_cert_path: authority.cert }))
    .toThrow("federated_client_key_path: expected the path of a PEM file");
});
