/** What workers and the tracker tell each other; docs/collective.md describes the exchange. */
import type { Address } from "./net/sockets.ts";

/** XGBoost's commands, and those that only Copse's workers send. */
export const COMMANDS = {
  start: 1,
  shutdown: 2,
  error: 3,
  print: 4,
  join: 101,
  heartbeat: 102,
  relay: 103,
} as const;

/** Of Copse's own messages. Workers and tracker must have the same. */
export const PROTOCOL_VERSION = 1;

/** The first frame on a connection to the tracker. */
export interface Greeting {
  readonly world_size: number;
  /** The rank that the worker must have, or -1. */
  readonly rank: number;
  readonly task_id: string;
  readonly token?: string;
}

/** How much of the job a worker has on record. The greatest, compared in order, has the most. */
export type Progress = readonly [version: number, setupCalls: number, calls: number];

export type ToTracker =
  | { readonly kind: "ready"; readonly epoch: number; readonly progress: Progress }
  | {
    readonly kind: "broken";
    readonly epoch: number;
    readonly peer?: number;
    readonly reason: string;
  }
  | { readonly kind: "error" | "print"; readonly text: string }
  | { readonly kind: "stalled"; readonly seconds: number }
  | { readonly kind: "calling" | "done" };

/** The group for one epoch: the time from one loss of a worker to the next. */
export interface Plan {
  readonly kind: "plan";
  readonly epoch: number;
  readonly rank: number;
  readonly worldSize: number;
  /** The addresses of the lower ranks that this one links to. */
  readonly peers: Readonly<Record<number, Address>>;
  /** The rank whose record all others take, unless they all have the same. */
  readonly donor?: number;
}

export interface Welcome {
  readonly kind: "welcome";
  /** Names this worker on its other connections to the tracker. */
  readonly ticket: string;
  readonly tickMs: number;
  /** After this many ticks of silence, the other side is lost. */
  readonly patience: number;
  readonly recovers: boolean;
  /** Whether data goes through the tracker, rather than from worker to worker. */
  readonly relayed: boolean;
}

export type ToWorker =
  | Welcome
  | Plan
  | { readonly kind: "reset"; readonly epoch: number }
  | { readonly kind: "abort"; readonly text: string }
  | { readonly kind: "tick" | "poll" | "finished" };

/** Ranks form a binary tree under rank 0, and a ring. */
export function placeOf(
  rank: number,
  size: number,
): { parent?: number; children: number[]; previous: number; next: number } {
  return {
    parent: rank > 0 ? (rank - 1) >> 1 : undefined,
    children: [2 * rank + 1, 2 * rank + 2].filter((child) => child < size),
    previous: (rank + size - 1) % size,
    next: (rank + 1) % size,
  };
}

export function neighboursOf(rank: number, size: number): number[] {
  const { parent = rank, children, previous, next } = placeOf(rank, size);
  return [...new Set([parent, ...children, previous, next])].filter((peer) => peer !== rank);
}
