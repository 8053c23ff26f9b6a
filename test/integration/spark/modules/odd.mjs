export const isOdd = (id) => id % 2 === 1;
