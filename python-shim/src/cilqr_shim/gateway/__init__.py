"""A drive-by-wire gateway between the bridge and a CAN bus. docs/gateway.md has its rules."""
