import type { FoundMetadata } from '../tags/found-metadata.js';
import { imageTypeOf, keepPicture } from '../tags/pictures.js';

/** No file has more covers than this in such tracks, but a damaged one may seem to. */
const MOST_STILLS = 4;

/** Finds cover art that is stored as ffmpeg does it, as a track of video with one image in it. */
export class Stills {
  /** By the number of its track. Each leaves when its track turns out to hold anything else. */
  readonly #images = new Map<number, Uint8Array | undefined>();

  constructor(tracks: readonly number[] = []) {
    for (const track of tracks.slice(0, MOST_STILLS)) this.#images.set(track, undefined);
  }

  /** Whether the next block of a track is of any interest. */
  wants(track: number): boolean {
    return this.#images.has(track);
  }

  add(track: number, packet: Uint8Array | undefined): void {
    if (packet && !this.#images.get(track) && imageTypeOf(packet)) this.#images.set(track, new Uint8Array(packet));
    else this.#images.delete(track);
  }

  /** Only at the end is it certain that no further image follows. */
  handOver(found: FoundMetadata): void {
    for (const bytes of this.#images.values()) if (bytes) keepPicture(found, { bytes });
  }
}
