import { launch } from "../launch/launch.ts";
import type { Engine } from "./engine.ts";

/** Processes on this machine. */
export const local: Engine = {
  options: {},
  run: ({ copse: _copse, options: _options, ...job }) => launch(job),
};
