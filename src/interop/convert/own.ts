import type { Format } from './format.js';

const read: Format['read'] = (written) => Promise.resolve(written);

export const ownYaml = {
  title: 'YAML',
  read,
  write: async (schema) => (await import('yaml')).stringify(schema.toJSON(), { lineWidth: 0 }),
} satisfies Format;

export const ownJson = {
  title: 'JSON',
  read,
  write: (schema) => Promise.resolve(`${JSON.stringify(schema, null, 2)}\n`),
} satisfies Format;
