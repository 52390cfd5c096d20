# CARLA without a renderer, the shim, and one run of the bridge (docs/carla.md); and a farm for suites (docs/ci.md).
# Add "-f docker/gpu.yml" to render on a GPU.

x-token: &token
  CILQR_SHIM_TOKEN: ${CILQR_SHIM_TOKEN:?set it to a secret of your own, such as the output of openssl rand -hex 16}

x-cilqr: &cilqr
  build:
    context: .
    dockerfile: docker/bridge.Dockerfile
  init: true

x-health-timing: &health-timing
  interval: 10s
  timeout: 15s
  retries: 3
  start_period: 15s

services:
  carla:
    image: carlasim/carla:${CARLA_VERSION:-0.9.15}
    platform: linux/amd64
    # Unreal refuses to run as root, and not every release of the image picks this user.
    user: carla
    init: true
    # 0.9.16 is reported to crash with -nullrhi, so it needs the GPU file.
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
        CARLA_VERSION: ${CARLA_VERSION:-0.9.15}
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
    <<: *cilqr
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

  redis:
    image: redis:7.4-alpine
    profiles: [farm, carla-farm]
    user: redis
    # Nothing is saved, since a suite sends again whatever Redis loses.
    command: [redis-server, --port, "6379", --save, "", --maxmemory-policy, noeviction]
    healthcheck:
      test: [CMD, redis-cli, -e, -h, 127.0.0.1, -p, "6379", ping]
      interval: 2s
      timeout: 3s
      retries: 5

  # Workers mount nothing: a job carries its input.
  worker:
    <<: *cilqr
    profiles: [farm]
    command: [worker, "--queue=redis://redis:6379/0", "--workers=${CILQR_THREADS:-1}"]
    deploy:
      replicas: ${CILQR_WORKERS:-2}
    restart: unless-stopped
    healthcheck:
      <<: *health-timing
      test: [CMD, node, /app/dist/cli/main.js, worker, --check, "--queue=redis://redis:6379/0"]
    depends_on:
      redis: { condition: service_healthy }

  # In a database of its own, so that no suite gets results from both simulators.
  carla-worker:
    <<: *cilqr
    profiles: [carla-farm]
    command:
      - worker
      - --queue=redis://redis:6379/1
      - --sim=carla
      - --carla=carla:2000
      - --shim=ws://shim:8765
    environment: *token
    restart: unless-stopped
    healthcheck:
      <<: *health-timing
      test: [CMD, node, /app/dist/cli/main.js, worker, --check, "--queue=redis://redis:6379/1"]
    depends_on:
      redis: { condition: service_healthy }
      carla: { condition: service_healthy }
      shim: { condition: service_healthy }

  suite:
    <<: *cilqr
    profiles: [suite]
    user: ${CILQR_USER:-1000:1000}
    command: [suite, "${CILQR_SUITE:-cut-in-121}", "--queue=redis://redis:6379/0"]
    volumes:
      - .:/project
    working_dir: /project
