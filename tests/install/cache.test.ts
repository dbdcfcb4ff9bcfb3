import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { describe, expect, test } from "vitest";
import { RUNTIMES } from "../support/runtimes.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { DENO, Project, RUN, TARBALL } from "./project.ts";

const project = await new Project().install(TARBALL);
const NO_CACHE = { COPSE_CACHE: undefined, XDG_CACHE_HOME: undefined, DENO_DIR: scratchFolder() };

/** Not even root can make a folder there. */
const unwritable = () => join(scratchFile("file", ""), "folder");
const unwritableHome = () => dirname(scratchFile(".cache", ""));

describe.each(RUNTIMES)("%s", (runtime) => {
  const score = async (env: object) =>
    (await project.run([...RUN[runtime], "score.ts"], env)).stdout.trim();

  test("unpacks once, to a folder of the user's alone", async () => {
    const env = { ...NO_CACHE, HOME: scratchFolder() };
    const cache = join(env.HOME, ".cache/copse");
    expect(await score(env)).toBe("7");
    expect(statSync(cache).mode & 0o777).toBe(0o700);
    const inodes = () => readdirSync(cache).map((name) => statSync(join(cache, name)).ino);
    const before = inodes();
    expect(await score(env)).toBe("7");
    expect(inodes()).toEqual([before[0]]);
  });

  test("six first runs at once all succeed, and leave one file", async () => {
    const env = { COPSE_CACHE: join(scratchFolder(), "new") };
    const outputs = await Promise.all(Array.from({ length: 6 }, () => score(env)));
    expect(outputs).toEqual(new Array(6).fill("7"));
    expect(readdirSync(env.COPSE_CACHE)).toEqual([expect.stringMatching(/^[\da-f]{64}\.so$/)]);
  });

  test.each([
    ["cut short", (bytes) => bytes.subarray(0, 5000)],
    ["changed in one bit", (bytes) => bytes.with(-1, bytes.at(-1) ^ 1)],
  ])("replaces a cached library that is %s", async (_, damage) => {
    const env = { COPSE_CACHE: scratchFolder() };
    await score(env);
    const path = join(env.COPSE_CACHE, readdirSync(env.COPSE_CACHE)[0]);
    const whole = readFileSync(path);
    writeFileSync(path, damage(whole));
    expect(await score(env)).toBe("7");
    expect(readFileSync(path).equals(whole)).toBe(true);
  });

  test("trains on threads with a home that cannot be written, and leaves nothing", async () => {
    const env = { ...NO_CACHE, HOME: unwritableHome(), TMPDIR: scratchFolder() };
    await project.expectScriptWorks([...RUN[runtime], "train.ts"], env);
    expect(readdirSync(env.TMPDIR).filter((name) => name.startsWith("copse"))).toEqual([]);
  });

  test("names the places that it has tried, where nothing can be written", async () => {
    const env = { ...NO_CACHE, HOME: unwritableHome(), TMPDIR: unwritable() };
    expect(await score(env)).toMatch(/\.cache\/copse or a temporary folder .*Set COPSE_CACHE/);
  });

  test("does not pass over a COPSE_CACHE that cannot be written", async () => {
    const COPSE_CACHE = unwritable();
    expect(await score({ COPSE_CACHE })).toContain(`into COPSE_CACHE, ${COPSE_CACHE} (ENOTDIR`);
  });
});

test("Deno names the permissions that it lacks, and needs to write only at first", async () => {
  const env = { COPSE_CACHE: scratchFolder() };
  const score = async (...flags: string[]) =>
    (await project.run([DENO, "run", "--no-prompt", ...flags, "score.ts"], env)).stdout.trim();
  expect(await score("--allow-ffi")).toContain("--allow-read --allow-write --allow-env");
  expect(await score("--allow-ffi", "--allow-write")).toBe("7");
  expect(await score("-RWE")).toContain("Add --allow-ffi");
  expect(await score("--allow-ffi", "-RE")).toBe("7");
});

test("a damaged package and an unknown platform are told apart", async () => {
  const broken = await new Project().install(TARBALL);
  const edit = (file: string, from: RegExp | string, to: string) => {
    const path = `node_modules/@copse/boost/dist/ffi/${file}`;
    broken.write(path, broken.read(path).replace(from, to));
  };
  const score = async () => (await broken.run([...RUN.bun, "score.ts"])).stdout;
  const platform = `linux-${process.arch}`;
  edit(`prebuilt/${platform}.js`, /[\da-f]{64}/, "0".repeat(64));
  expect(await score()).toMatch(/is damaged.*Install Copse again/);
  expect(readdirSync(broken.env.COPSE_CACHE)).toEqual([]);
  edit("install/prebuilt.js", `"${platform}"`, '"other"');
  expect(await score()).toMatch(new RegExp(`no native library for ${platform}, only.*win32-x64`));
});
