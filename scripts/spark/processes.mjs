// A cluster's processes outlive the script that starts them, so each is recorded in a file.
import { spawn, spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export class Processes {
  constructor(home) {
    this.home = home;
    /** Every JVM of the cluster carries this option, which tells it from a later process with the same id. */
    this.mark = `-Dfugato.cluster=${Buffer.from(home).toString('base64url')}.`;
  }

  logOf(name) {
    return join(this.home, 'logs', `${name}.log`);
  }

  /** Each leads a process group, which its executors and their scripts join. */
  start(name, command, args, env) {
    const log = openSync(this.logOf(name), 'a');
    const child = spawn(command, args, { cwd: this.home, env, detached: true, stdio: ['ignore', log, log] });
    closeSync(log);
    child.unref();
    writeFileSync(this.#fileOf(name), String(child.pid));
    return child;
  }

  recorded() {
    const folder = join(this.home, 'pids');
    return existsSync(folder) ? readdirSync(folder) : [];
  }

  isAlive(name) {
    const group = this.#groupOf(name);
    if (group === undefined) return false;
    const { stdout, error } = spawnSync('ps', ['-A', '-ww', '-o', 'pgid=,args='], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (error) throw new Error(`The cluster's processes are found with ps, which does not run: ${error.message}`);
    return stdout.split('\n').some((line) => parseInt(line) === group && line.includes(this.mark));
  }

  async kill(name) {
    while (this.isAlive(name)) {
      try {
        process.kill(-this.#groupOf(name), 'SIGKILL');
      } catch (error) {
        if (error.code !== 'ESRCH') throw error;
      }
      await sleep(50);
    }
    rmSync(this.#fileOf(name), { force: true });
  }

  #fileOf(name) {
    return join(this.home, 'pids', name);
  }

  #groupOf(name) {
    return existsSync(this.#fileOf(name)) ? Number(readFileSync(this.#fileOf(name), 'utf8')) : undefined;
  }
}
