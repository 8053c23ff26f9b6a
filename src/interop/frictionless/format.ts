import { isRecord } from '../../core/values/given.js';
import type { Format } from '../convert/format.js';

export const frictionless = {
  title: 'Frictionless',
  recognises: ({ fields, schema, resources, path, columns }) =>
    columns === undefined &&
    (Array.isArray(fields) ||
      Array.isArray(resources) ||
      (isRecord(schema) ? Array.isArray(schema.fields) : typeof schema === 'string' && path !== undefined)),
  read: async (written, losses) => (await import('./read.js')).readFrictionless(written, losses),
} satisfies Format;
