import * as fg from 'fugato';

export const isSmall = (n: number): boolean => n < 5;

export default fg.schema({ n: fg.int().refine('small', isSmall) });
