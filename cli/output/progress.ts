import process from "node:process";
import { optionalVariable } from "../../ffi/host/runtime.ts";
import { scorePairs, type ScoresBySet } from "./format.ts";
import { isQuiet, note, warn } from "./output.ts";

/** Shows on standard error how far training has come. */
interface Progress {
  update(done: number, scores: ScoresBySet): void;
  /** Prints a warning without garbling the display. */
  warn: typeof warn;
  stop(): void;
}

const MS_BETWEEN_LINES = 2000;
const MS_BETWEEN_DRAWS = 100;

/** A bar on a terminal, and plain lines in a log. */
export async function withProgress<T>(
  steps: number,
  unit: "round" | "trial",
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  const terminal = !isQuiet() && process.stderr.isTTY && optionalVariable("TERM") !== "dumb";
  const progress = terminal ? await bar(steps) : lines(steps, unit);
  try {
    return await work(progress);
  } finally {
    progress.stop();
  }
}

function describe(scores: ScoresBySet): string {
  return scorePairs(scores).map((pair) => `  ${pair.join(" ")}`).join("");
}

function lines(steps: number, unit: string): Progress {
  let printedAt = -Infinity;
  let unprinted: string | undefined;
  function flush() {
    if (unprinted) note(unprinted);
    unprinted = undefined;
    printedAt = performance.now();
  }
  return {
    update(done, scores) {
      unprinted = `${unit} ${done}/${steps}${describe(scores)}`;
      if (performance.now() - printedAt >= MS_BETWEEN_LINES) flush();
    },
    warn,
    stop: flush,
  };
}

async function bar(steps: number): Promise<Progress> {
  // @ts-types="@types/cli-progress"
  const { default: { SingleBar, Presets } } = await import("cli-progress");
  const display = new SingleBar({
    stream: process.stderr,
    format: "{bar} {value}/{total}  {eta_formatted} left{scores}",
    barsize: 24,
    fps: 1000 / MS_BETWEEN_DRAWS,
    // Cuts long lines, rather than switching off wrapping: Ctrl-C would leave it switched off.
    linewrap: true,
    forceRedraw: true,
  }, Presets.shades_classic);
  display.start(steps, 0, { scores: "" });
  return {
    update: (done, scores) => display.update(done, { scores: describe(scores) }),
    warn(message, warning) {
      process.stderr.write("\r\x1b[K");
      warn(message, warning);
    },
    stop: () => display.stop(),
  };
}
