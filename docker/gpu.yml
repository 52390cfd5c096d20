# Renders off screen on an NVIDIA GPU: docker compose -f docker-compose.yml -f docker/gpu.yml …

services:
  carla:
    image: carlasim/carla:${CARLA_VERSION:-0.9.16}
    command: [bash, CarlaUE4.sh, -RenderOffScreen, -nosound]
    environment:
      # Vulkan needs more of the driver than the toolkit passes in by default.
      NVIDIA_DRIVER_CAPABILITIES: all
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, count: 1, capabilities: [gpu] }

  shim:
    build:
      args:
        CARLA_VERSION: ${CARLA_VERSION:-0.9.16}
