"""Encodes the commands of `cilqr export --mapping` with the gateway's own codec."""
