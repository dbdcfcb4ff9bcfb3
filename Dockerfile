# The image for `--engine kubernetes`: one binary, and the /bin/sh that `copse task` needs.
FROM node:20-bookworm AS build
WORKDIR /copse
COPY . .
RUN npm run package
RUN npx bun build --compile out/npm/dist/cli/main.js --outfile out/copse

FROM debian:bookworm-slim
COPY --from=build /copse/out/copse /usr/local/bin/copse
WORKDIR /data
ENTRYPOINT ["copse"]
CMD ["--help"]
