import { stat } from 'node:fs/promises';
import { type Chain, FakeSink, link, type NodeWritable, Sink, StreamSink } from '@drumhead/core';
import type { ContainerEncoder } from '../codecs/mux/container-encoder.js';
import type { VideoSource } from '../codecs/video/video-source.js';
import { AudioConverter } from '../convert/audio-converter.js';
import { descriptorOf } from '../io/descriptor.js';
import { FileSink } from '../io/file-sink.js';
import { SpoolFile } from '../io/spool-file.js';
import type { Figures } from './aim.js';
import type { Mixdown } from './mixdown.js';
import type { RenderSettings } from './options.js';
import { OutputCheck, type OutputCheckOptions } from './output-check.js';
import type { OutputMetadata } from './output-metadata.js';
import { encoderFor, type OutputPlan } from './output-plan.js';
import { CallbackSink, runPass } from './passes.js';
import { SpoolSource } from './spool-source.js';

const COPIED_BYTES = 2 ** 18;
/** ADTS has no way to mark the encoder's priming, so a decoder plays it. */
const ADTS_PRIMING_FRAMES = 1024;

/** What goes into a file beside the sound. */
export interface Extras {
  readonly metadata?: OutputMetadata | undefined;
  readonly video?: VideoSource | undefined;
}

/**
 * How an output takes its bytes. A `'file'` can be written anew, and a `'descriptor'` is a file that this process was
 * given open. Both take corrections to a header, which a `'pipe'` does not.
 */
async function kindOf(output: RenderSettings['output']): Promise<'file' | 'descriptor' | 'pipe'> {
  if (typeof output !== 'string') return 'pipe';
  const stats = await stat(output).catch(() => undefined);
  if (stats && !stats.isFile()) return stats.isDirectory() ? 'file' : 'pipe';
  return stats && (await descriptorOf(output)) !== undefined ? 'descriptor' : 'file';
}

/** Where a render's audio goes: through the converter and the encoder to a file or a stream, or to a sink element. */
export class Output {
  /** Names for the metadata that the file's format cannot hold. It is known once the file has been written. */
  droppedMetadata: ReadonlySet<string> = new Set();
  readonly #settings: RenderSettings;
  readonly #plan: OutputPlan;
  readonly #mix: Mixdown;
  readonly #extras: Extras;

  constructor(settings: RenderSettings, plan: OutputPlan, mix: Mixdown, extras: Extras) {
    this.#settings = settings;
    this.#plan = plan;
    this.#mix = mix;
    this.#extras = extras;
  }

  write(audio: Chain): Promise<void> {
    const { output, signal } = this.#settings;
    const chains =
      output instanceof Sink ? this.#converted(audio).to('sink', output) : this.#encoded(audio, this.#sink());
    return runPass(chains, signal, this.#warn);
  }

  /**
   * Encodes what `play` gives while decoding the result, and delivers it only if `accept` then agrees. Returns its
   * figures if so. Bytes that could not be taken back wait in a spool, or are encoded again if there is no room.
   */
  async writeIf(
    play: () => Chain,
    watchedDb: number,
    accept: OutputCheckOptions['accept'],
  ): Promise<Figures | undefined> {
    const { output, format, signal } = this.#settings;
    const kind = await kindOf(output);
    // An MP3 is padded to whole frames, and only its corrected header tells a player to stop sooner.
    const duration = kind !== 'pipe' && format === 'mp3' ? this.#mix.duration : undefined;
    const check = this.#check({ duration, watchedDb, accept });
    const spool = kind === 'pipe' ? await SpoolFile.open() : undefined;
    const warnings: string[] = [];
    try {
      const sink = kind === 'file' ? this.#sink() : new CallbackSink((bytes) => spool?.append(bytes));
      await runPass(this.#encoded(play(), sink, check), signal, (message) => warnings.push(message));
      if (kind === 'file' || spool?.isWhole) {
        for (const message of warnings) this.#warn(message);
        if (spool) await this.#copy(spool);
      } else await this.write(play());
      return check.result?.decoded;
    } catch (error) {
      if (check.result?.isAccepted === false) return undefined;
      throw error;
    } finally {
      await spool?.close();
    }
  }

  /** The figures that some other audio would have in this format, once decoded. */
  async trial(audio: Chain): Promise<Figures> {
    const check = this.#check({ watchedDb: Infinity, accept: () => true });
    const encoder = encoderFor(this.#settings, { ...this.#plan, totalFrames: undefined });
    const checked = this.#converted(audio).to('encoder', encoder).to('check', check);
    await runPass(checked.to('sink', new FakeSink()), this.#settings.signal);
    return check.result?.decoded as Figures;
  }

  readonly #warn = (message: string) => this.#settings.logger?.warn(message);

  #check(options: Omit<OutputCheckOptions, 'raw' | 'primingFrames'>): OutputCheck {
    const [{ format: container }, { format, companding }] = [this.#settings, this.#plan];
    const raw = container === 'raw' ? { ...format, sampleFormat: companding ?? format.sampleFormat } : undefined;
    return new OutputCheck({ ...options, raw, primingFrames: container === 'aac' ? ADTS_PRIMING_FRAMES : 0 });
  }

  #copy(spool: SpoolFile): Promise<void> {
    const source = new SpoolSource(spool, { type: 'remoteStream' }, COPIED_BYTES);
    return runPass(link('spool', source).to('sink', this.#sink()), this.#settings.signal, this.#warn);
  }

  #converted(audio: Chain): Chain {
    return audio.to('converter', new AudioConverter({ ...this.#plan.format, dither: this.#settings.dither }));
  }

  #encoded(audio: Chain, sink: Sink, check?: OutputCheck): Chain[] {
    const { metadata, video } = this.#extras;
    const encoder = encoderFor(this.#settings, { ...this.#plan, totalFrames: this.#mix.totalFrames }, metadata);
    this.droppedMetadata = encoder.droppedMetadata;
    // Only the formats that are containers take video.
    const pictures = video ? [(encoder as ContainerEncoder).copyVideo(video.track, video.buffers())] : [];
    const encoded = this.#converted(audio).to('encoder', encoder);
    const checked: Chain = check ? encoded.to('check', check) : encoded;
    return [checked.to('sink', sink), ...pictures];
  }

  #sink(): Sink {
    const { output, atomic, end } = this.#settings;
    return typeof output === 'string'
      ? new FileSink({ path: output, atomic })
      : new StreamSink({ stream: output as NodeWritable, end });
  }
}
