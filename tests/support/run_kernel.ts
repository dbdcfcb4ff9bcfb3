import { expectClose, sameBits } from "./arrays.ts";
import { BUILDS } from "./builds.ts";
import { argsOf, arraysOf } from "./kernel_args.ts";

/**
 * Runs a kernel in every build with 1, 2 and 5 threads, requires identical bits of all, and returns
 * the arguments as the call leaves them. `view` picks the arrays whose contents are specified.
 */
export function runEverywhere(kernel: string, given: object, view = (args) => args) {
  const original = argsOf(kernel, given);
  let first;
  for (const { name, kernels } of BUILDS) {
    for (const threads of [1, 2, 5]) {
      const args = argsOf(kernel, { ...original, threads });
      kernels[kernel](args);
      const result = view(args);
      const expected = arraysOf(first ??= result);
      arraysOf(result).forEach(([path, array], i) => {
        if (sameBits(array, expected[i][1])) return;
        const what = `${name} with ${threads} threads against ${BUILDS[0].name}: ${path}`;
        expectClose(array, expected[i][1], {}, what);
        throw new Error(`${what} differs in the bits of a zero or a NaN`);
      });
    }
  }
  return first;
}

/** Compares the inputs too, so a kernel may write only where its twin does. */
export function expectTwin(
  kernel: string,
  twin: (args) => void,
  given: object,
  { view = (args) => args, tolerances = {} } = {},
): void {
  const args = argsOf(kernel, given);
  twin(args);
  const expected = arraysOf(view(args));
  arraysOf(runEverywhere(kernel, given, view)).forEach(([path, array], i) => {
    if (!sameBits(array, expected[i][1])) {
      expectClose(array, expected[i][1], tolerances[path], path);
    }
  });
}
