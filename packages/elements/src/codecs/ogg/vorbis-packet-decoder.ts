// The package is handed our packets in the shape of the pages that its own parser would make. That parser waits for a
// later page before it gives up one, and a whole page of silence can be minutes of audio. That shape is not
// documented, so the package's version is pinned, and a change of it must be checked against its source.

import type { OggVorbisDecodedAudio, OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { loadLibrary } from '../load-library.js';
import { withoutPrinting } from '../planes.js';

type ParsedPages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];

const openDecoder = () =>
  loadLibrary('@wasm-audio-decoders/ogg-vorbis', async () => {
    const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
    await decoder.ready;
    return decoder;
  });

export class VorbisPacketDecoder {
  readonly #identity: Uint8Array;
  readonly #setup: Uint8Array;
  #decoder: OggVorbisDecoder | undefined;

  constructor(identity: Uint8Array, setup: Uint8Array) {
    this.#identity = identity;
    this.#setup = setup;
  }

  async decode(packets: readonly Uint8Array[]): Promise<OggVorbisDecodedAudio> {
    const decoder = this.#decoder ?? (await openDecoder());
    // It reads the two headers from the first page only.
    const header = { vorbisSetup: this.#setup };
    const page = { data: this.#identity, codecFrames: packets.map((data) => ({ data, header })) };
    // After a fault in its WebAssembly, even freeing it is unsafe.
    this.#decoder = undefined;
    const decoded = await withoutPrinting(() => decoder.decodeOggPages([page] as unknown as ParsedPages));
    this.#decoder = decoder;
    return decoded;
  }

  close(): void {
    this.#decoder?.free();
  }
}
