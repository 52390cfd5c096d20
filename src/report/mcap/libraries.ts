import { createRequire } from 'node:module';

export interface Libraries {
  readonly core: typeof import('@mcap/core');
  readonly schemas: typeof import('@foxglove/schemas/jsonschema.js');
  readonly zstd: typeof import('@foxglove/wasm-zstd');
}

/**
 * Loaded only for a run that records. `import()` would take many turns of the event loop, and hundreds of
 * ticks pile up during each.
 */
export function loadLibraries(): Libraries {
  const require = createRequire(import.meta.url);
  return {
    core: require('@mcap/core'),
    schemas: require('@foxglove/schemas/jsonschema.js'),
    zstd: require('@foxglove/wasm-zstd'),
  };
}
