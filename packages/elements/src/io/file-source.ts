import {
  type OptionsOf,
  type OutputPad,
  option,
  readOptions,
  remoteStream,
  SeekBytes,
  Source,
  type StreamEvent,
} from '@drumhead/core';
import { FileError, quoted } from '../errors.js';
import { pathRule } from './file-errors.js';
import { InputFile } from './input-file.js';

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

  constructor(options: FileSourceOptions) {
    super();
    this.#options = readOptions('FileSource', options, rules);
  }

  override async handleSetup(): Promise<void> {
    const file = await InputFile.open(this.#options.path);
    this.#file = file;
    this.resourceGuard.register(() => file.close());
  }

  override handlePlaying(): void {
    const { size } = this.#file;
    this.output.sendFormat({
      type: 'remoteStream',
      origin: this.#options.path,
      ...(size !== undefined && { totalBytes: size }),
    });
  }

  override async handleDemand(): Promise<void> {
    const payload = await this.#file.read(this.#options.chunkSize);
    if (payload) {
      this.output.send({ payload });
      this.output.redemand();
    } else if (!this.#options.seekable) {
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
    this.#file.position = option.integer({ min: 0 }).check(event.position, 'SeekBytes: position');
    this.output.flush();
    if (event.position >= size) this.output.end();
    else this.output.redemand();
  }
}
