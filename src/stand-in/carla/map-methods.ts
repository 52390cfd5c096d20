// The calls that load and describe a map.
import * as z from 'zod';
import { DEFAULT_SETTINGS } from './clock.js';
import { action, ignored, query, type Simulation } from './method.js';
import type { Method } from './rpc.js';
import { Transform } from './structures.js';

export function mapMethods({ world, clock, maps, crash }: Simulation): Record<string, Method> {
  return {
    get_available_maps: query([], () => maps.available),
    get_map_info: query([], () => [world.map.name, z.array(Transform).encode(world.map.spawnPoints)]),
    get_map_data: query([], () => world.map.openDrive),
    copy_opendrive_to_file: action([z.string(), ignored], (text) => maps.generate(text, crash)),
    load_new_episode: action([z.string(), z.boolean(), ignored], (name, resetSettings) => {
      world.beginEpisode(name === '' ? world.map : maps.load(name));
      if (resetSettings) clock.settings = DEFAULT_SETTINGS;
      clock.runFrame();
    }),
    get_all_level_BBs: query([z.int()], (label) => world.scenery.levelBoxes(label, world.actors)),
    get_environment_objects: query([z.int()], (label) => world.scenery.objects(label)),
    enable_environment_objects: action([z.array(z.unknown()), z.boolean()], (ids, enabled) =>
      world.scenery.enable(ids.map(Number), enabled),
    ),
  };
}
