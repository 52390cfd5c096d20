# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: motorway
description: The ego overtakes its way round a ring with on- and off-ramps, in SUMO's traffic.
duration: 120
road: { file: maps/motorway.xodr }
ego: { start: { road: "14", lane: -2, s: 100 }, speed: 100 km/h, desiredSpeed: 120 km/h }
background:
  sumo:
    flow: 1100
    rampFlow: 400
    speed: 115 km/h
    mix: { car: 75 %, van: 10 %, truck: 12 %, bus: 1 %, motorcycle: 2 % }
config: { planner: { overtake: true } }
