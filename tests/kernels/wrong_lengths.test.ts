import { beforeAll, expect, test } from "vitest";
import { SYMBOLS } from "../../ffi/symbols.ts";
import { OWN_RUNTIME, runScript } from "../support/runtimes.ts";
import { ANY_LENGTH, SHORT_CALLS } from "./short_calls.ts";

const outcomes: string[] = [];

// A failed safety check ends its process, so the calls run in a child that is started again.
beforeAll(async () => {
  while (outcomes.length < SHORT_CALLS.length) {
    const { status, stdout, stderr } = await runScript(
      OWN_RUNTIME,
      "tests/kernels/make_short_calls.ts",
      { args: [String(outcomes.length)] },
    );
    if (status === 1) throw new Error(stderr);
    outcomes.push(...stdout.split("\n").slice(0, -1));
    if (status !== 0) outcomes.push(`crashed: ${stderr.split("\n")[0]}`);
  }
}, 60_000);

test.each(SHORT_CALLS.map(({ kernel, path }, index) => [kernel, path, index]))(
  "%s refuses a call whose %s is too short",
  (_kernel, _path, index) => expect(outcomes[index]).toBe("whole accepted, short refused"),
);

test("every kernel is among the short calls", () => {
  const covered = [...SHORT_CALLS.map(({ kernel }) => kernel), ...ANY_LENGTH];
  expect(new Set(covered)).toEqual(new Set(Object.keys(SYMBOLS)));
});
