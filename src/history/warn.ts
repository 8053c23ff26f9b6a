import { startup } from '../core/startup.js';

/** The command words its own warnings. */
export function warn(problem: string): void {
  if (!startup.isCommand) process.emitWarning(problem, 'FugatoWarning');
}
