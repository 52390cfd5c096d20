# CARLA without a renderer, the shim, and one run of the bridge. See docs/docker.md.
# Add "-f docker/gpu.yml" to render on a GPU.

x-token: &token
  CILQR_SHIM_TOKEN: ${CILQR_SHIM_TOKEN:?set it to a secret of your own, such as the output of openssl rand -hex 16}

services:
  carla:
    image: carlasim/carla:${CARLA_VERSION:-0.9.16}
    platform: linux/amd64
    # Unreal refuses to run as root, and not every release of the image picks this user.
    user: carla
    init: true
    command: [bash, CarlaUE4.sh, -nullrhi, -nosound]
    healthcheck:
      # The image has bash, but no curl or nc.
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/2000"]
      interval: 5s
      timeout: 3s
      retries: 5
      start_period: 180s

  shim:
    build:
      context: .
      dockerfile: docker/shim.Dockerfile
      args:
        CARLA_VERSION: ${CARLA_VERSION:-0.9.16}
    platform: linux/amd64
    init: true
    command: [cilqr-shim, --host, 0.0.0.0, --port, "8765"]
    environment: *token
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import ProxyHandler, build_opener; build_opener(ProxyHandler({})).open('http://127.0.0.1:8765/health', timeout=2)
      interval: 5s
      timeout: 3s
      retries: 5
      start_period: 10s
    # On the way down, the shim gets to clear the server's world before the server goes.
    depends_on:
      carla: { condition: service_healthy }

  bridge:
    build:
      context: .
      dockerfile: docker/bridge.Dockerfile
    init: true
    user: ${CILQR_USER:-1000:1000}
    command:
      - run
      - ${CILQR_SCENARIO:-paper-three-cars}
      - --sim=carla
      - --carla=carla:2000
      - --shim=ws://shim:8765
    environment: *token
    # Scenarios are read from this folder, and results go to its out/.
    volumes:
      - .:/project
    working_dir: /project
    depends_on:
      carla: { condition: service_healthy }
      shim: { condition: service_healthy }
