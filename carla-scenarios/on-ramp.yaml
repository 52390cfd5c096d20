# yaml-language-server: $schema=../docs/scenario.schema.json
version: 1
name: on-ramp
description: From an entry lane of 250 m into 4,500 of SUMO's cars an hour on three lanes.
duration: 30
road: { file: maps/motorway.xodr }
ego: { start: { road: "10", lane: -4, s: 3 }, speed: 70 km/h, desiredSpeed: 100 km/h }
background:
  sumo: { flow: 1500, rampFlow: 0 }
