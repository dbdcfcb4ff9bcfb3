import { expect, test } from "vitest";
import { launchMixed } from "../collective/processes.ts";
import { STEPS } from "../collective/programs/steps_answer.ts";
import { expectRecovery } from "../collective/steps.ts";
import { Random, range, times } from "../support/random.ts";

const faults = (text: string) => text.split(" ").map((it) => `fault=${it}`);

test("ten workers survive rabit's own schedule of deaths", async () => {
  const { starts } = await expectRecovery(10, ["mock=0,0,1,0", "mock=1,1,1,0", "mock=1,1,1,1"]);
  expect(starts).toEqual([2, 3, 1, 1, 1, 1, 1, 1, 1, 1]);
});

test.each([
  ["before it joins, and just after", "0,0,start,kill 0,1,joined,kill", [3, 1, 1]],
  ["with all but one other", "0,0,step2,kill 1,0,step2,kill", [2, 2, 1]],
  ["with all others", "0,0,step2,kill 1,0,step2,kill 2,0,step2,kill", [2, 2, 2]],
  ["as it gives the journal", "2,0,reduced1,kill 0,0,donate,kill 1,0,donate,kill", undefined],
  ["as it takes the journal", "2,0,reduced1,kill 2,1,receive,kill", [1, 1, 3]],
  ["before close, and within it", "1,0,close,kill 1,1,leave,kill", [1, 3, 1]],
])("a worker is replaced that dies %s", async (_, schedule, expected) => {
  const { starts } = await expectRecovery(3, [...faults(schedule), "width=300000"]);
  if (expected) expect(starts).toEqual(expected);
  else expect(starts[0] + starts[1]).toBeGreaterThan(2);
});

test("a worker that dies after the job has ended fails the launch, and is not restarted", async () => {
  expect(await launchMixed(2, "steps.ts", faults("1,0,closed,kill"))).toMatchObject({
    failure: "Rank 1 has failed: it was ended by SIGKILL.",
    starts: [1, 1],
  });
});

test.each(range(12))("the job survives random schedule %i of deaths", async (seed) => {
  const random = new Random(seed);
  const workers = random.integer(2, 5);
  const deaths = new Array(workers).fill(0);
  const schedule = times(random.integer(3, 5), () => {
    const [rank, step] = [random.integer(0, workers - 1), random.integer(0, STEPS - 2)];
    const attempt = deaths[rank]++;
    if (random.chance(0.3)) return `mock=${rank},${step},${random.integer(0, 3)},${attempt}`;
    const place = random.pick([`step${step}`, `reduced${step}`, `gathered${step}`]);
    return `fault=${rank},${attempt},${place},killIn:${random.integer(0, 15)}`;
  });
  // A timed kill that has not struck by then would come after the job.
  const late = range(workers).flatMap((rank) =>
    range(deaths[rank]).map((attempt) => `fault=${rank},${attempt},close,kill`)
  );
  const width = `width=${random.pick([3, 300_000])}`;
  const { starts } = await expectRecovery(workers, [...schedule, ...late, width], { restarts: 5 });
  expect(starts).toEqual(deaths.map((count) => count + 1));
});
