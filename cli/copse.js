#!/bin/sh
// 2>/dev/null; command -v bun >/dev/null && exec bun "$0" "$@"
// 2>/dev/null; command -v deno >/dev/null && exec deno run -A "$0" "$@"
// 2>/dev/null; echo "copse: found neither bun nor deno on the PATH. Install one." >&2; exit 127

// The `copse` command of the npm package. A shell reads the lines above, and a runtime this one.
import "@copse/boost/cli";
