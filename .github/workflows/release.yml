# A tag such as v0.1.0 publishes that version. It needs the secret NPM_TOKEN, and the package on
# JSR linked to this repository.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  package:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - name: Require the tag to name the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: apt-get update && apt-get install -y qemu-user libc6-arm64-cross musl
      - run: npm test
      - run: npm run test:install
        env:
          COPSE_TEST_DENO_COMPILE: "1"
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: out

  try:
    needs: package
    strategy:
      matrix:
        os: [ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - uses: denoland/setup-deno@v2
      - uses: oven-sh/setup-bun@v2
      - name: Train and predict in both runtimes
        run: |
          echo '{}' > package.json
          npm install ./*.tgz
          printf 'x,y\n1,2\n2,4\n3,9\n' > data.csv
          copse=node_modules/@copse/boost/dist/cli/main.js
          deno run -A "$copse" train data.csv --label y --out by_deno.json
          bun "$copse" train data.csv --label y --out by_bun.json
          cmp by_deno.json by_bun.json
          bun "$copse" predict by_bun.json data.csv

  publish:
    needs: try
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: packages
          path: out
      - run: npm install --no-save
      - run: npx deno publish --allow-dirty --config out/jsr/deno.json
      - name: Publish to npm
        run: |
          npm config set "$(npm config get registry | sed 's/^https://'):_authToken" "$NPM_TOKEN"
          npm publish ./out/*.tgz --access public
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
