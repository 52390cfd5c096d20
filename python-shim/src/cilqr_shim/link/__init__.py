"""A msgpack WebSocket with one driver at a time. Knows nothing of what it serves."""
