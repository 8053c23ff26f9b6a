import { Piscina } from 'piscina';

export function startPool<Task, Reply>(file: URL, threads: number): Piscina<Task, Reply> {
  const pool = new Piscina<Task, Reply>({
    filename: file.href,
    minThreads: threads,
    maxThreads: threads,
    recordTiming: false,
    // Flags such as --input-type are meant for the user's program, and would stop a worker from starting.
    execArgv: [],
  });
  // A worker that dies at work rejects its task. One that dies idle is replaced, and must not end the process.
  pool.on('error', () => undefined);
  return pool;
}
