import { expect } from "vitest";

/** Requires `action` to throw, or reject with, an error of this class and message. */
export async function expectFailure(action: () => unknown, type, message: string | RegExp) {
  const error = await Promise.resolve().then(action).then(() => "no error", (thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toMatch(message);
}
