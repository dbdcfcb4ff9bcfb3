import process from "node:process";
import { optionalVariable } from "../ffi/deno.ts";
import { scorePairs, type Scores } from "./format.ts";
import { note, warn } from "./output.ts";

/** Shows on standard error how far training has come. */
export interface Progress {
  update(done: number, scores: Scores): void;
  /** Prints a warning without garbling the display. */
  warn(message: string): void;
  stop(): void;
}

const MS_BETWEEN_LINES = 2000;
const MS_BETWEEN_DRAWS = 100;

/** A bar on a terminal, and plain lines in a log. */
export async function startProgress(rounds: number): Promise<Progress> {
  const terminal = process.stderr.isTTY && optionalVariable("TERM") !== "dumb";
  return terminal ? await bar(rounds) : lines(rounds);
}

function describe(scores: Scores): string {
  return scorePairs(scores).map((pair) => `  ${pair.join(" ")}`).join("");
}

function lines(rounds: number): Progress {
  let printedAt = -Infinity;
  let unprinted: string | undefined;
  function flush() {
    if (unprinted) note(unprinted);
    unprinted = undefined;
    printedAt = performance.now();
  }
  return {
    update(done, scores) {
      unprinted = `round ${done}/${rounds}${describe(scores)}`;
      if (performance.now() - printedAt >= MS_BETWEEN_LINES) flush();
    },
    warn,
    stop: flush,
  };
}

async function bar(rounds: number): Promise<Progress> {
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
  display.start(rounds, 0, { scores: "" });
  return {
    update: (done, scores) => display.update(done, { scores: describe(scores) }),
    warn(message) {
      process.stderr.write("\r\x1b[K");
      warn(message);
    },
    stop: () => display.stop(),
  };
}
