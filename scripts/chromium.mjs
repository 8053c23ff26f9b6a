// The browser for tests and screenshots. CHROMIUM names the program; otherwise it is on the PATH, or apt installs it.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

function onPath() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

function apt(...args) {
  const [program, ...rest] = [...(process.getuid?.() === 0 ? [] : ['sudo', '-n']), 'apt-get', '-qq', ...args];
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(program, rest, { stdio: ['ignore', 'ignore', 'inherit'], env }).status === 0;
}

export function findChromium() {
  const found = process.env.CHROMIUM || onPath();
  if (found) return found;
  console.error('Installing Chromium with apt-get. This happens once.');
  // One source that cannot be reached fails the update, though the others may have the package.
  apt('update');
  if (apt('install', '-y', '--no-install-recommends', 'chromium', 'fonts-dejavu-core') && onPath()) return onPath();
  throw new Error('Chromium is not on the PATH, and apt-get could not install it. Install it, or set CHROMIUM.');
}

export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
}
