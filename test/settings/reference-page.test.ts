import { expect, it } from 'vitest';
import { z } from 'zod';
import { settingsSchema } from '../../src/settings/schema.js';

const INTRODUCTION = `# Settings

Later sources override earlier ones, key by key: the defaults, a scenario's \`config\`, each \`--config FILE\`,
then each \`--set key.path=value\`. A settings file is YAML or JSON and may carry \`version: 1\`.
\`--config paper\` selects [Algorithm 1 with Table I as printed](paper.md).

\`\`\`sh
npx cilqr run paper-one-car --set road.friction=0.5 --set planner.keepLane=true
\`\`\`

This page is generated from \`src/settings/schema.ts\` by \`npx vitest run test/settings -u\`.
`;

function rows({ properties }, prefix) {
  return Object.entries(properties).flatMap(([name, key]) => {
    if (key.properties) return rows(key, `${prefix}${name}.`);
    const range =
      key.enum?.join(', ') ?? (key.minimum === undefined ? key.type : `${key.minimum} to ${key.maximum}`);
    return `| \`${prefix}${name}\` | ${key.default ?? 'none'} | ${range} | ${key.description} |`;
  });
}

it('the settings page lists the present schema', async () => {
  const sections = Object.entries(z.toJSONSchema(settingsSchema, { io: 'input' }).properties).map(
    ([name, group]) =>
      [
        `## ${name}\n`,
        '| Key | Default | Range | Meaning |',
        '|---|---|---|---|',
        ...rows(group, `${name}.`),
        '',
      ].join('\n'),
  );
  await expect([INTRODUCTION, ...sections].join('\n')).toMatchFileSnapshot('../../docs/settings.md');
});
