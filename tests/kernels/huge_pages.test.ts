import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sameBits } from "../support/arrays.ts";
import { BUILDS } from "../support/builds.ts";

const MIB = 2 ** 20;

test("hugePages leaves an array of any size and offset as it is", () => {
  const all = new Uint8Array(7 * MIB).fill(0xa5);
  for (const { kernels } of BUILDS) {
    for (const [start, end] of [[0, 0], [3, 4], [1, 2 * MIB], [4097, 7 * MIB - 1], [0, 7 * MIB]]) {
      kernels.hugePages({ bytes: all.subarray(start, end) });
    }
  }
  expect(sameBits(all, new Uint8Array(all.length).fill(0xa5))).toBe(true);
});

/** The bytes of this process that Linux marks as advised. */
function advisedBytes(): number {
  const maps = readFileSync("/proc/self/smaps", "utf8").matchAll(
    /^Size: +(\d+) kB[^]*?^VmFlags:(.*)/gm,
  );
  return [...maps].reduce(
    (total, [, size, flags]) => total + (/\bhg\b/.test(flags) ? 1024 * +size : 0),
    0,
  );
}

test.runIf(existsSync("/sys/kernel/mm/transparent_hugepage"))(
  "hugePages makes Linux mark the whole huge pages of an array",
  () => {
    const bytes = new Uint8Array(256 * MIB);
    BUILDS[0].kernels.hugePages({ bytes });
    expect(advisedBytes()).toBeGreaterThanOrEqual(bytes.length - 2 * MIB);
  },
);
