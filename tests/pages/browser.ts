/** Pages in a real Chromium: that of `CHROMIUM`, or else the system's. */
import process from "node:process";
import { pathToFileURL } from "node:url";
import { chromium, type Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
afterAll(() => browser.close());

/** Opens a file. The test fails if the page asks for anything else, or the browser complains. */
export async function open(path: string): Promise<Page> {
  // Without the page's own policy, markup that should have been text shows by running.
  const page = await browser.newPage({ bypassCSP: true, offline: true });
  const { href } = pathToFileURL(path);
  const troubles: string[] = [];
  page.on("request", (request) => request.url() !== href && troubles.push(request.url()));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  await page.goto(href);
  return page;
}
