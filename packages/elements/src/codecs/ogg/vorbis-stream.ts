import type { OggVorbisDecodedAudio, OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { joinBytes } from '../../dsp/bytes.js';
import { latin1, viewOf } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { interleave, withoutPrinting } from '../planes.js';
import { readComments } from '../tags/vorbis-comments.js';
import { inWavOrder, type LogicalStream } from './logical-stream.js';
import type { Page } from './pages.js';

/** The package takes milliseconds for each call, however little it is given. */
const BATCH_BYTES = 32 * 1024;

export class VorbisStream implements LogicalStream {
  readonly #file: Decoding;
  readonly #head: Uint8Array;
  readonly #batch: Uint8Array[] = [];
  #batchBytes = 0;
  #decoder: OggVorbisDecoder | undefined;
  #granule = 0;
  #frames = 0;

  constructor(file: Decoding, head: Uint8Array) {
    if (head.length < 30) throw file.damaged('has a Vorbis header that is cut short');
    this.#file = file;
    this.#head = head;
  }

  async *push(page: Page, packets: Uint8Array[]): Decoded {
    const file = this.#file;
    if (page.first) {
      yield file.describe('ogg', 'vorbis', {
        sampleFormat: 'f32le',
        sampleRate: viewOf(this.#head).getUint32(12, true),
        channels: this.#head[11],
      });
    }
    const comments = this.#granule === 0 && packets.find((packet) => latin1(packet, 0, 7) === '\x03vorbis');
    if (comments) readComments(comments.subarray(7), file.tags);
    this.#granule = Math.max(page.granule, this.#granule);
    if (file.countsOnly) return;
    this.#batch.push(page.bytes);
    this.#batchBytes += page.bytes.length;
    if (this.#batchBytes >= BATCH_BYTES) yield* this.#decodeBatch();
  }

  async *finish(): Decoded {
    if (this.#file.countsOnly) {
      yield this.#granule;
    } else if (this.#granule > 0) {
      yield* this.#decodeBatch();
      yield* this.#run((decoder) => decoder.flush());
      if (this.#frames === 0) throw this.#file.damaged('has no Vorbis audio that can be decoded');
    }
  }

  close(): void {
    this.#decoder?.free();
  }

  #decodeBatch(): Decoded {
    const bytes = joinBytes(this.#batch.splice(0));
    this.#batchBytes = 0;
    return this.#run((decoder) => decoder.decode(bytes));
  }

  async *#run(step: (decoder: OggVorbisDecoder) => Promise<OggVorbisDecodedAudio>): Decoded {
    const decoder = this.#decoder ?? new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
    await decoder.ready;
    this.#decoder = decoder;
    const { channelData, samplesDecoded, errors } = await withoutPrinting(() => step(decoder)).catch((cause) => {
      // After a fault in its WebAssembly, even freeing it is unsafe.
      this.#decoder = undefined;
      throw this.#file.damaged('has Vorbis data that cannot be decoded', cause);
    });
    if (errors.length > 0) this.#file.warn('DAMAGED', 'is damaged, and packets that cannot be decoded are left out.');
    const frames = Math.min(samplesDecoded, this.#granule - this.#frames);
    if (frames <= 0) return;
    this.#frames += frames;
    yield interleave(inWavOrder(channelData), 0, frames);
  }
}
