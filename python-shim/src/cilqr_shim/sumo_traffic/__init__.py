"""SUMO's traffic round the ego. src/simulator/sumo/protocol.ts gives the messages."""
