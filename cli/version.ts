/** `npm run package` requires the same of package.json and deno.json. */
export const VERSION = "0.2.0";
