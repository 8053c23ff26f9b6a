export const importCases = [
  {
    name: 'import',
    title: 'Importing the package against importing Zod',
    goal: 'at most 1.5 times as long',
    script: () => import('../import/cost.mjs'),
  },
];
