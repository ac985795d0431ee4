import { extname } from 'node:path';
import {
  anyFormat,
  type CallbackResult,
  type EndOfStreamDetails,
  FormatError,
  type InputPad,
  type MediaBuffer,
  type OptionsOf,
  option,
  type RemoteStream,
  RewriteBytes,
  readOptions,
  Sink,
  type StreamEvent,
  type StreamFormat,
} from '@drumhead/core';
import { bytesOf } from '../audio/frame-input.js';
import { mayRecycle } from '../audio/recycling.js';
import { quoted } from '../errors.js';
import { pathRule } from './file-errors.js';
import { OutputFile } from './output-file.js';
import { RebuildFile, type Rebuilding } from './rebuild-file.js';

/** Options of a {@link FileSink}. */
export interface FileSinkOptions {
  readonly path: string | URL;
  /** `false` writes in place, so that a recording is there to be read however it ends. */
  readonly atomic?: boolean;
}

const rules = { path: pathRule, atomic: option.boolean().default(true) };

const BY_EXTENSION = new Map([
  ['.wav', { contents: ['wav'], encoder: 'a WavEncoder' }],
  ['.flac', { contents: ['flac'], encoder: 'a FlacEncoder' }],
  ['.mp3', { contents: ['mp3'], encoder: 'an Mp3Encoder' }],
  ['.ogg', { contents: ['ogg', 'opus'], encoder: 'an OggVorbisEncoder' }],
  ['.opus', { contents: ['opus'], encoder: 'an OggOpusEncoder' }],
  ['.m4a', { contents: ['mp4'], encoder: 'an Mp4Encoder' }],
  ['.m4b', { contents: ['mp4'], encoder: 'an Mp4Encoder' }],
  ['.mp4', { contents: ['mp4'], encoder: 'an Mp4Encoder' }],
  ['.aac', { contents: ['aac'], encoder: 'an AdtsEncoder' }],
  ['.webm', { contents: ['webm'], encoder: 'a WebmEncoder' }],
]);

/** With this much waiting behind the write in progress, it takes no more. */
const MOST_WAITING_BYTES = 2 ** 20;

/**
 * Writes a file. It writes beside the target and renames at a real end of the stream, so that any other outcome leaves
 * an earlier file as it was. A symlink is followed; a pipe or a device is written to directly.
 */
export class FileSink extends Sink {
  readonly input = this.inputPad({ accepts: anyFormat() });
  readonly #options: OptionsOf<typeof rules>;
  #file!: OutputFile;
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  /** The latest write. It takes whatever is waiting when the one before it has finished. */
  #writing: Promise<void> = Promise.resolve();

  constructor(options: FileSinkOptions) {
    super();
    this.#options = readOptions('FileSink', options, rules);
  }

  override async handleSetup(): Promise<void> {
    this.#file = await OutputFile.open(this.#options.path, this.#options.atomic);
    const close = () => this.#file.close();
    this.resourceGuard.register(() => this.#writing.then(close, close));
  }

  override handleStreamFormat({ name }: InputPad, format: StreamFormat): void {
    const { path } = this.#options;
    const due = BY_EXTENSION.get(extname(path).toLowerCase());
    if (!due) return;
    const { contentFormat = '' } = format as RemoteStream;
    if (format.type === 'rawAudio' || format.type === 'opus') {
      const sent = format.type === 'opus' ? 'bare Opus packets' : 'raw audio';
      throw new FormatError('MISSING_ENCODER', {
        problem: `It was sent ${sent} for ${quoted(path)}, which would have no header.`,
        fix: `Give raw audio to ${due.encoder}, and put that before it.`,
        pad: name,
      });
    }
    if ((contentFormat === 'raw' || BY_EXTENSION.has(`.${contentFormat}`)) && !due.contents.includes(contentFormat))
      this.warn('WRONG_EXTENSION', `${quoted(path)} will hold ${contentFormat}, which is not what its name says.`);
  }

  override handleBuffer(pad: InputPad, { payload }: MediaBuffer<unknown>): CallbackResult {
    const bytes = typeof payload === 'string' ? Buffer.from(payload) : bytesOf(payload);
    this.#waitingBytes += bytes.length;
    if (this.#waiting.push(bytes) > 1) return this.#waitingBytes < MOST_WAITING_BYTES ? undefined : this.#writing;
    const written = this.#writing.then(async () => {
      const payloads = this.#waiting.splice(0);
      this.#waitingBytes = 0;
      await this.#file.write(payloads);
      if (mayRecycle(this, FileSink)) for (const each of payloads) pad.recycle(each);
    });
    this.#writing = written;
    this.runInBackground('Writing the file', () => written, { kind: 'stream' });
  }

  override async handleEvent(_pad: InputPad, event: StreamEvent): Promise<void> {
    if (!this.#file.seekable || this.input.ended) return;
    if (RebuildFile.is(event)) {
      this.#writing = this.#writing.then(() => this.#rebuild(event));
      await this.#writing;
    } else if (RewriteBytes.is(event)) {
      await this.#writing;
      await this.#file.write([event.bytes], event.position);
    }
  }

  async #rebuild(rebuilding: Rebuilding): Promise<void> {
    try {
      this.#file = await this.#file.rebuild(rebuilding, this.signal);
    } catch (error) {
      if (this.signal.aborted) return;
      const outcome = `${quoted(this.#options.path)} is complete, but stays in fragments`;
      this.warn('NOT_INDEXED', `${outcome}, as a copy with an index could not be made: ${(error as Error).message}`);
    }
  }

  override async handleEndOfStream(_pad: InputPad, { reason }: EndOfStreamDetails): Promise<void> {
    const { path, atomic } = this.#options;
    if (reason === 'unlinked' && atomic)
      this.warn('INCOMPLETE_STREAM', `The stream was cut, so ${quoted(path)} was not written.`);
    if (reason !== 'ended') return;
    await this.#writing;
    if (!this.signal.aborted) await this.#file.commit();
  }
}
