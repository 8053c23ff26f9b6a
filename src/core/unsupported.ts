/** Thrown for what an engine cannot express with exactly the right meaning. The message says what. */
export class Unsupported extends Error {}
