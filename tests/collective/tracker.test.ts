import { expect, test } from "vitest";
import { failureOf, runJob, startTracker, sumOfOnes } from "./jobs.ts";

test("two jobs start together", async () => {
  const jobs = [2, 3].map((workers) => runJob(workers, sumOfOnes));
  expect(await Promise.all(jobs)).toEqual([[2, 2], [3, 3, 3]]);
});

test("a busy port fails at once, for a tracker and for a worker", async () => {
  await using tracker = await startTracker(1);
  const busy = `Cannot listen on 127.0.0.1:${tracker.port}`;
  expect(await failureOf(startTracker(1, { port: tracker.port }))).toContain(busy);
  expect(await failureOf(tracker.connect({ workerPort: tracker.port }))).toContain(busy);
});

test("only a tracker beyond loopback without a token warns", async () => {
  const counts = [];
  for (const options of [{}, { host: "0.0.0.0", token: "secret" }, { host: "0.0.0.0" }]) {
    await using tracker = await startTracker(1, options);
    counts.push(tracker.warnings.filter((it) => it.includes("without a token")).length);
  }
  expect(counts).toEqual([0, 0, 1]);
});

test("workers that ask for no rank are ordered by task id, as text", async () => {
  await using tracker = await startTracker(3, { sortBy: "task" });
  const worlds = await Promise.all(["2", "10", "1"].map((taskId) => tracker.connect({ taskId })));
  expect(worlds.map(({ rank }) => rank)).toEqual([2, 1, 0]);
});

test("the join timeout names the absent rank", async () => {
  await using tracker = await startTracker(2, { joinTimeout: 1 });
  expect(await failureOf(tracker.connect({ rank: 0 })))
    .toBe("Only 1 of 2 workers have joined within 1 s. Absent: rank 1.");
});

test("the timeout of a call names the rank that makes none", async () => {
  await using tracker = await startTracker(2);
  const [first] = await tracker.connectAll({ timeout: 1 });
  expect(await failureOf(sumOfOnes(first))).toBe("The job has waited more than 1 s for rank 1.");
});

test("closing the tracker ends a call that waits", async () => {
  await using tracker = await startTracker(2);
  const [first] = await tracker.connectAll();
  const failure = failureOf(sumOfOnes(first));
  await tracker.close();
  expect(await failure).toBe("The tracker has been stopped.");
});
