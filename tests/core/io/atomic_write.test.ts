import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { checkWritable, writeAtomically } from "../../../core/io/atomic_write.ts";
import { scratchFile, scratchFolder } from "../../support/scratch.ts";

const read = (path: string) => fs.readFileSync(path, "utf8");

test("the old content is in place until the last piece is written", async () => {
  const path = scratchFile("model.json", "old");
  async function* pieces() {
    yield "né";
    expect(await fs.promises.readFile(path, "utf8")).toBe("old");
    yield Uint8Array.of(119);
  }
  await writeAtomically(path, pieces());
  expect(read(path)).toBe("néw");
  expect(fs.readdirSync(dirname(path))).toEqual(["model.json"]);
});

test("a failure leaves the old file and nothing else", async () => {
  const path = scratchFile("model.json", "old");
  function* pieces() {
    yield "half";
    throw new Error("interrupted");
  }
  await expect(writeAtomically(path, pieces())).rejects.toThrow("interrupted");
  expect(read(path)).toBe("old");
  expect(fs.readdirSync(dirname(path))).toEqual(["model.json"]);
});

test("a private file stays private", async () => {
  const path = scratchFile("model.json", "old");
  fs.chmodSync(path, 0o600);
  await writeAtomically(path, "new");
  expect(fs.statSync(path).mode & 0o777).toBe(0o600);
});

test("a symbolic link is written through, whether or not its target exists", async () => {
  const folder = scratchFolder(), link = join(folder, "latest.json");
  fs.symlinkSync("v1.json", link);
  for (const content of ["first", "second"]) {
    await writeAtomically(link, content);
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
    expect(read(join(folder, "v1.json"))).toBe(content);
  }
});

test("a missing folder, or a folder as the target, is explained", async () => {
  const folder = scratchFolder();
  for (const attempt of [checkWritable, (path: string) => writeAtomically(path, "")]) {
    await expect(attempt(join(folder, "no", "m.json"))).rejects.toThrow("folder does not exist");
    await expect(attempt(folder)).rejects.toThrow("it is a folder");
  }
});

test("checking a path leaves no trace", async () => {
  const folder = scratchFolder();
  await checkWritable(join(folder, "model.json"));
  expect(fs.readdirSync(folder)).toEqual([]);
});
