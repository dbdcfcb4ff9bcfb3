/** Turns the released lists into a program that type-checks only if all that they name is there. */
import { MODULES, released } from "./surface.ts";

// Each step gives `never` where it finds nothing, and nothing is assignable to `never`.
const STEPS = `
type Known<T> = 0 extends 1 & T ? never : unknown extends T ? never : T;
type Keys<T> = T extends unknown ? keyof T : never;
type Member<T, K> = T extends unknown ? K extends keyof T ? Known<T[K]> : never : never;
type Argument<T, N extends number> = T extends (...args: infer A) => unknown ? Known<A[N]>
  : T extends new (...args: infer A) => unknown ? Known<A[N]> : never;
type Result<T> = T extends (...args: never) => infer R ? Known<Awaited<R>> : never;
type Item<T> = T extends readonly (infer I)[] ? I : Member<T, string>;
declare function some<T>(): T;`;

export function typeProgram(): string {
  const lines = [STEPS];
  const roots = new Map<string, string>();
  for (const [i, [path, url]] of Object.entries(MODULES).entries()) {
    lines.push(`import * as m${i} from "${url}";`);
    for (const name of new Map(released("values")).get(path) ?? []) {
      lines.push(`void m${i}.${name};`);
      roots.set(name, `typeof m${i}.${name}`).set(`${name}#`, `m${i}.${name}`);
    }
    for (const name of new Map(released("types")).get(path) ?? []) {
      lines.push(`some<m${i}.${name}>();`);
      roots.set(name, `m${i}.${name}`);
    }
  }

  function typeOf(subject: string): string {
    const [root, ...steps] = subject.match(/\w+#?|\(\d*\)|\[\]/g)!;
    return steps.reduce((type, step) => {
      if (step === "[]") return `Item<${type}>`;
      if (step === "()") return `Result<${type}>`;
      if (step.startsWith("(")) return `Argument<${type}, ${step.slice(1, -1)}>`;
      return `Member<${type}, "${step}">`;
    }, roots.get(root)!);
  }

  const checks: Record<string, (type: string, name: string) => string> = {
    members: (type, name) =>
      `${name.startsWith("@") ? `Symbol.${name.slice(1)}` : `"${name}"`} satisfies Keys<${type}>;`,
    choices: (type, name) => `"${name}" satisfies ${type};`,
    takes: (type, name) => `some<${typeOf(name)}>() satisfies ${type};`,
    protected: (type, name) => `void class extends ${type} { pinned() { return this.${name}; } };`,
  };
  for (const [kind, check] of Object.entries(checks)) {
    for (const [subject, names] of released(kind)) {
      lines.push(...names.map((name) => `/* ${subject} */ ${check(typeOf(subject), name)}`));
    }
  }
  return lines.join("\n");
}
