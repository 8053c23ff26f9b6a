// A file whose presence tells the next program that the data passed and is all there.
import { lstat, rm } from 'node:fs/promises';
import { FugatoError } from '../core/errors.js';
import { Destination, unwritable } from '../io/write/destination.js';

/** A marker is empty. So a slip of the path, which names data, loses nothing. */
export async function removeMarker(path: string): Promise<void> {
  const found = await lstat(path).catch(() => undefined);
  if (found === undefined) return;
  if (!found.isFile() || (found.size > 0 && !/(?:^|[\\/])_SUCCESS$/.test(path)))
    throw new FugatoError(
      'UNWRITABLE_OUTPUT',
      `${path} is not an empty file, so it is no marker. Name one such as out/_SUCCESS.`,
    );
  await rm(path, { force: true }).catch((cause: unknown) => Promise.reject(unwritable(path, cause)));
}

export async function writeMarker(path: string): Promise<void> {
  if (
    await lstat(path).then(
      ({ size }) => size > 0,
      () => false,
    )
  )
    throw new FugatoError('UNWRITABLE_OUTPUT', `${path} is also an output. Name a marker such as out/_SUCCESS.`);
  const destination = await Destination.open(path);
  try {
    await destination.seal();
    await destination.publish();
  } finally {
    await destination.discard();
  }
}
