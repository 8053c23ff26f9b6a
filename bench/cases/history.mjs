export const historyCases = [
  {
    name: 'history',
    title: 'A year of ten-minute runs in a folder store',
    goal: 'each question in 1 s',
    script: () => import('../history/year.mjs'),
  },
];
