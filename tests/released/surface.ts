/** Reads the lists of what each release offers. The top of 0.1.0.txt explains the notation. */
import { readdirSync, readFileSync } from "node:fs";

const FOLDER = new URL("./", import.meta.url);

const ENTRIES = readdirSync(FOLDER).filter((name) => name.endsWith(".txt")).flatMap((name) =>
  readFileSync(new URL(name, FOLDER), "utf8").replace(/^#.*/gm, "").trim().split(/\n+(?=\S)/)
).map((entry) => {
  const [head, names] = entry.split(/:\s/).map((part) => part.trim().split(/\s+/));
  return { kind: head[0], subjects: head.slice(1), names };
});

/** Each subject that has entries of this kind, with all its names. */
export function released(kind: string): [subject: string, names: string[]][] {
  const found = new Map<string, string[]>();
  for (const { subjects, names } of ENTRIES.filter((entry) => entry.kind === kind)) {
    for (const subject of subjects) found.set(subject, [...found.get(subject) ?? [], ...names]);
  }
  if (found.size === 0) throw new Error(`No release lists any "${kind}".`);
  return [...found];
}

/** The module behind each path that the packages export. */
export const MODULES: Record<string, URL> = {
  ".": new URL("../../mod.ts", FOLDER),
  "./forest": new URL("../../forest.ts", FOLDER),
  "./collective": new URL("../../collective/mod.ts", FOLDER),
};
