import { converter } from '../../api/conversion.js';

/** Lets `loadSchema` read other tools' files. Nothing more is loaded until it meets one. */
export function installFormats(): void {
  converter.read = async (...args) => (await import('./read.js')).readForeign(...args);
}
