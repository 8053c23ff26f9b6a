import { cpSync } from 'node:fs';
import { describe } from 'vitest';
import { folder } from '../support/files.mjs';
import { version1Suite } from './version-1.mjs';

describe('a folder store of version 1', () =>
  version1Suite(() => {
    const copy = folder();
    cpSync(new URL('../fixtures/v1/folder', import.meta.url), copy, { recursive: true });
    return copy;
  }));
