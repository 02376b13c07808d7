# The hosted app. It runs no agent and no repository code, so it needs neither git nor a toolchain.
FROM node:24-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build

FROM node:24-slim
WORKDIR /app
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000
COPY --from=build /app/package.json /app/app.yml ./
COPY --from=build /app/dist/cli dist/cli
USER node
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
# Without npm or a shell in front of it, the app gets SIGTERM and finishes the work that it has.
CMD ["node", "dist/cli/main.js", "serve"]
