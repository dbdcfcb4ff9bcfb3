/** Answers a number of rounds with "started" after the first, and a digest after the last. */
import { train } from "../../../mod.ts";
import { digestOf } from "../../support/models.ts";
import { sampleData } from "../../support/samples.ts";

self.onmessage = async ({ data: rounds }) => {
  const callbacks = [({ round }) => round === 0 && self.postMessage("started")];
  const data = sampleData(20_000, { numeric: true });
  const { booster } = await train(data, {}, { rounds, threads: 3, callbacks });
  self.postMessage(digestOf(booster));
};
