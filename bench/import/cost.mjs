// What loading the package costs a new process, beside loading Zod. The packages take their samples in turns.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { median } from '../runner/compare.mjs';

const ROOT = join(import.meta.dirname, '..', '..');
const [ROUNDS, AT_MOST] = [21, 1.5];
const WAYS = { import: ['module', 'await import'], require: ['commonjs', 'require'] };

function sample(name, [type, load]) {
  const program = `const [start, used] = [performance.now(), process.cpuUsage()];
    ${load}('${name}');
    const [ms, { user, system }] = [performance.now() - start, process.cpuUsage(used)];
    console.log(JSON.stringify({ ms, cpuMs: (user + system) / 1000 }));`;
  return JSON.parse(execFileSync(process.execPath, [`--input-type=${type}`, '-e', program], { cwd: ROOT }));
}

export default function cost(scale) {
  const rows = Object.entries(WAYS).map(([label, way]) => {
    const rounds = Array.from({ length: scale < 1 ? 3 : ROUNDS }, () => [sample('fugato', way), sample('zod', way)]);
    const medians = (field) => [0, 1].map((side) => median(rounds.map((round) => round[side][field])));
    const [[ours, theirs], [ourCpu, theirCpu]] = [medians('ms'), medians('cpuMs')];
    const ratio = ours / theirs;
    return [
      label,
      ...[ours, theirs].map((ms) => `${ms.toFixed(0)} ms`),
      ...[ratio, ourCpu / theirCpu].map((one) => `${one.toFixed(2)}×`),
      ratio <= AT_MOST ? 'met' : 'MISSED',
    ];
  });
  const header = ['by', 'fugato', 'zod', 'ratio', 'ratio of CPU time', `at most ${AT_MOST}×`];
  return [{ title: 'Loading the package in a new process', header, rows }];
}
