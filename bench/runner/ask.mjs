import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';

/** Starts a process, sends it one JSON value, and reads the last line that it prints as the answer. */
export async function ask([program, ...args], question) {
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  // A process that dies before reading breaks the pipe; its exit code tells more.
  child.stdin.on('error', () => {});
  child.stdin.end(JSON.stringify(question));
  const [output, [code, signal]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  if (code !== 0) throw new Error(`the process ended with ${signal ?? `exit code ${code}`}`);
  return JSON.parse(output.trimEnd().split('\n').at(-1));
}
