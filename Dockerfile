# Both stages are of one Debian release, so that the binary finds the glibc that it was linked with.
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked -p devnode-cli && strip target/release/devnode

FROM debian:bookworm-slim
# A fork over HTTPS needs the certificates, and the health check needs curl.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 --user-group --create-home devnode \
    && install -d -o devnode -g devnode /data
COPY --from=build /source/target/release/devnode /usr/local/bin/devnode
COPY LICENSE /usr/share/doc/devnode/LICENSE

# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
# Variables and not CMD, which the caller's arguments would replace.
ENV DEVNODE_SERVER_HOST=0.0.0.0 DEVNODE_SERVER_PORT=8545
EXPOSE 8545
# Docker may hand a container the host's proxy, which cannot reach this loopback.
HEALTHCHECK --interval=2s --timeout=5s --start-period=60s \
    CMD ["sh", "-c", "curl -fsS --noproxy '*' \"http://127.0.0.1:$DEVNODE_SERVER_PORT/health\" || exit 1"]
ENTRYPOINT ["devnode"]
