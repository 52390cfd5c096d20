# Python 3.10 is the one that has a wheel for both CARLA 0.9.15 and 0.9.16.
FROM python:3.10-slim-bookworm

ARG CARLA_VERSION=0.9.15
WORKDIR /src
COPY python-shim python-shim
# The client must be of the server's version. The import fails the build if a system library is missing.
RUN pip install --no-cache-dir ./python-shim "carla==${CARLA_VERSION}" \
    && python -c "import carla" \
    && useradd --create-home --uid 1000 shim

# The client keeps the server's map files under the home folder.
USER 1000
WORKDIR /home/shim
ENV PYTHONUNBUFFERED=1
EXPOSE 8765
CMD ["cilqr-shim", "--host", "0.0.0.0", "--port", "8765"]
