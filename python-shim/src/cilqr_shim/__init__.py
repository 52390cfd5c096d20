"""The Python end of carla-cilqr-bridge."""
