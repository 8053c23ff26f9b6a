// A process that writes one input to a folder, and prints what it wrote.
const { data, format, folder } = JSON.parse(process.argv[2]);
const write =
  data.workload === 'limit'
    ? (await import('./write-past-limit.mjs')).writePastLimit
    : (await import('./write-table.mjs')).writeTable;
console.log(JSON.stringify(await write(data, folder, format)));
