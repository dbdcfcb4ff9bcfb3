/** Faults that arguments ask for, each as fault=rank,attempt,place,action. */
import process from "node:process";
import { Journal } from "../../../collective/worker/journal.ts";
import { Session } from "../../../collective/worker/session.ts";

const signal = (name: NodeJS.Signals) => process.kill(process.pid, name);
const block = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

const ACTIONS = {
  kill: () => signal("SIGKILL"),
  stop: () => signal("SIGSTOP"),
  busy: (ms: string) => block(Number(ms)),
  // It strikes wherever the program then is, which is mostly within an exchange.
  killIn: (ms: string) => setTimeout(signal, Number(ms), "SIGKILL"),
};

export function reach(place: string): void {
  const own = `fault=${process.env.DMLC_TASK_ID},${process.env.DMLC_NUM_ATTEMPT ?? 0},${place},`;
  for (const text of process.argv.filter((it) => it.startsWith(own))) {
    const [action, argument] = text.slice(own.length).split(":");
    ACTIONS[action](argument);
  }
}

function reachOn(owner: object, method: string, place: string): void {
  const original = owner[method];
  owner[method] = function (...args: unknown[]) {
    reach(place);
    return original.apply(this, args);
  };
}

// These moments lie within a call, where a program cannot reach.
reachOn(Journal.prototype, "toBytes", "donate");
reachOn(Journal, "fromBytes", "receive");
reachOn(Session.prototype, "leave", "leave");
