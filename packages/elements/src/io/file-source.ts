import {
  type OptionsOf,
  type OutputPad,
  option,
  type RemoteStream,
  readOptions,
  remoteStream,
  SeekBytes,
  Source,
  type StreamEvent,
} from '@drumhead/core';
import { FileError, quoted } from '../errors.js';
import { ChunkReader } from './chunk-reader.js';
import { pathRule } from './file-errors.js';
import { InputFile } from './input-file.js';
import { offerFile, type SharedFile } from './random-access.js';

/** Options of a {@link FileSource}. */
export interface FileSourceOptions {
  readonly path: string | URL;
  /** The most bytes in one buffer. By default 128 KiB. */
  readonly chunkSize?: number;
  /**
   * Keeps the stream open at the end of the file, for a reader that jumps about with `SeekBytes`. It then ends with
   * a seek to the file's size or beyond.
   */
  readonly seekable?: boolean;
}

const rules = {
  path: pathRule,
  chunkSize: option.integer({ min: 1, max: 2 ** 30 }).default(128 * 1024),
  seekable: option.boolean().default(false),
};

/** Reads a file, pipe or device, as fast as it is asked to. A file that cannot be opened fails its setup. */
export class FileSource extends Source {
  readonly output = this.outputPad({ accepts: remoteStream(), flowControl: 'manual', demandUnit: 'buffers' });
  readonly #options: OptionsOf<typeof rules>;
  #file!: InputFile;
  #chunks!: ChunkReader;
  /** The file stays open for this element, and for a receiver that shares it. */
  #users = 0;
  #state: 'sending' | 'takenOver' | 'sentAll' = 'sending';

  constructor(options: FileSourceOptions) {
    super();
    this.#options = readOptions('FileSource', options, rules);
  }

  override async handleSetup(): Promise<void> {
    this.#file = await InputFile.open(this.#options.path);
    this.#chunks = new ChunkReader(this.#file, this.#options.chunkSize, (length) => this.output.allocate(length));
    this.#users++;
    this.resourceGuard.register(() => this.#letGo());
  }

  override handlePlaying(): void {
    const { size } = this.#file;
    const format: RemoteStream = {
      type: 'remoteStream',
      origin: this.#options.path,
      ...(size !== undefined && { totalBytes: size }),
    };
    if (size !== undefined) offerFile(format, this.componentPath, () => this.#share(size));
    this.output.sendFormat(format);
  }

  override async handleDemand(): Promise<void> {
    const payload = this.#state === 'sending' ? await this.#chunks.next() : undefined;
    if (this.#state !== 'sending') return;
    if (payload) {
      this.output.send({ payload });
      this.output.redemand();
    } else if (!this.#options.seekable) {
      this.#state = 'sentAll';
      this.output.end();
    }
  }

  override handleEvent(_pad: OutputPad, event: StreamEvent): void {
    if (!SeekBytes.is(event)) return;
    const { size } = this.#file;
    if (size === undefined || this.output.ended) {
      const [reason, fix] =
        size === undefined ? ['it is not a regular file', undefined] : ['its stream has ended', 'Pass seekable: true.'];
      throw new FileError('NOT_SEEKABLE', { problem: `Cannot seek in ${quoted(this.#options.path)}: ${reason}.`, fix });
    }
    this.#chunks.seek(option.integer({ min: 0 }).check(event.position, 'SeekBytes: position'));
    this.#state = 'sending';
    this.output.flush();
    if (event.position >= size) this.output.end();
    else this.output.redemand();
  }

  #share(size: number): SharedFile | undefined {
    if (this.#users === 0) return undefined;
    this.#users++;
    return {
      size,
      readAt: (position, length, spare) => this.#file.readAt(position, length, spare),
      hasSentAll: () => this.#state === 'sentAll',
      takeOver: () => {
        if (this.#state === 'sending') this.#state = 'takenOver';
      },
      release: () => {
        if (this.#state === 'takenOver' && !this.output.ended) this.output.end();
        return this.#letGo();
      },
    };
  }

  async #letGo(): Promise<void> {
    if (--this.#users > 0) return;
    this.#chunks.close();
    await this.#file.close();
  }
}
