import { DrumheadError } from '@drumhead/core';

/** A file could not be opened, read or written. */
export class FileError extends DrumheadError {}

/** Bytes are not audio (`NOT_AUDIO`), are audio that we cannot handle (`UNSUPPORTED_AUDIO`), or are `DAMAGED_AUDIO`. */
export class MediaError extends DrumheadError {}

/** A file's name in a message. The quotes show where it ends, and control characters cannot reach a terminal. */
export const quoted = (name: string): string =>
  `"${name.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)}"`;
