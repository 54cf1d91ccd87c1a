# From the project's root: docker build -f deploy/Dockerfile -t edsger .
# docker run -p 5000:5000 -v "$PWD:/data:ro" edsger serve region.edsger

FROM debian:12-slim AS build
WORKDIR /source
COPY scripts/packages scripts/
RUN scripts/packages
COPY . .
RUN scripts/build -DEDSGER_TESTS=OFF && cpack --config build/CPackConfig.cmake -B /package

FROM debian:12-slim
RUN --mount=from=build,source=/package,target=/package \
    apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends /package/*.deb \
    && rm -rf /var/lib/apt/lists/*
USER 65534:65534
WORKDIR /data
ENV EDSGER_IP=0.0.0.0
EXPOSE 5000
ENTRYPOINT ["edsger"]
CMD ["serve", "region.edsger"]
