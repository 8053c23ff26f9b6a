export const costCases = [
  {
    name: 'cost',
    title: 'The cost scenarios in ../shared/scenarios',
    goal: 'all pass',
    script: () => import('../scenarios/cost.mjs'),
    slow: true,
  },
];
