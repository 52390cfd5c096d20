// The calls that concern traffic as a whole: Traffic Managers, lights and weather.
import * as z from 'zod';
import { asVehicle } from './actor-commands.js';
import { action, query, type Simulation } from './method.js';
import type { Method } from './rpc.js';
import { Id } from './structures.js';
import { Vehicle } from './vehicle.js';

const Port = z.int().min(0).max(65535);

/** The fields of rpc/WeatherParameters.h, in order. */
const Weather = z.array(z.number()).length(14);
const CLEAR_NOON = [5, 0, 0, 10, -1, 45, 2, 0.75, 0.1, 0, 1, 0.03, 0.0331, 0];

/**
 * A Traffic Manager runs in a client. The server only tells other clients where it is, and keeps the entry
 * through a change of map and after its client has died.
 */
function registryMethods(): Record<string, Method> {
  const hosts = new Map<number, string>();
  return {
    is_traffic_manager_running: query([Port], (port) => hosts.has(port)),
    get_traffic_manager_running: query([Port], (port) =>
      hosts.has(port) ? [hosts.get(port), port] : ['', 0],
    ),
    add_traffic_manager_running: query([z.tuple([z.string(), Port])], ([host, port]) => {
      if (hosts.has(port)) return false;
      hosts.set(port, host);
      return true;
    }),
    destroy_traffic_manager: query([Port], (port) => hosts.delete(port)),
  };
}

/** As in CARLA, weather changes no grip, and lasts until the next map. */
function weatherMethods({ world }: Simulation): Record<string, Method> {
  let last = { episode: 0, weather: CLEAR_NOON };
  return {
    get_weather_parameters: query([], () =>
      last.episode === world.time.episode ? last.weather : CLEAR_NOON,
    ),
    set_weather_parameters: action([Weather], (weather) => {
      last = { episode: world.time.episode, weather };
    }),
  };
}

function lightMethods({ world }: Simulation): Record<string, Method> {
  return {
    get_vehicle_light_state: query([Id], (id) => [asVehicle(world.actor(id)).lights]),
    get_vehicle_light_states: query([], () =>
      world.actors.filter((actor) => actor instanceof Vehicle).map(({ id, lights }) => [id, lights]),
    ),
    // No map has traffic lights here, so these two have none to act on.
    reset_all_traffic_lights: action([], () => undefined),
    freeze_all_traffic_lights: action([z.boolean()], () => undefined),
  };
}

export function trafficMethods(simulation: Simulation): Record<string, Method> {
  return { ...registryMethods(), ...weatherMethods(simulation), ...lightMethods(simulation) };
}
