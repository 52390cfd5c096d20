// After the server's Sensor/ObstacleDetectionSensor.cpp. It meets actors only, whatever `only_dynamics` says.
import { turned } from './axes.js';
import { firstHit } from './rays.js';
import { obstacleMessage } from './sensor-data.js';
import type { Streams } from './streams.js';
import type { World } from './world.js';

/** Each obstacle sensor sweeps a ball straight ahead, and reports the first body that is not its parent. */
export function reportObstacles({ actors, time }: World, streams: Streams): void {
  for (const sensor of actors) {
    if (!sensor.stream || sensor.blueprint.id !== 'sensor.other.obstacle') continue;
    const { location, rotation } = sensor.transform;
    const hit = firstHit(
      actors.filter((actor) => actor !== sensor.parent),
      {
        from: location,
        direction: turned({ x: 1, y: 0, z: 0 }, rotation.yaw),
        length: Number(sensor.attribute('distance')),
        radius: Number(sensor.attribute('hit_radius')),
      },
    );
    if (hit) streams.publish(sensor.stream.id, obstacleMessage(time, sensor, hit.actor, hit.distance));
  }
}
