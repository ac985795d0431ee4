// The output's format, and whether a mixer is needed at all, depend on what the inputs turn out to be. So the graph is
// built in two steps: first up to a Connector behind each decoder, and the rest when all of them have read a header.

import {
  type Chain,
  type Component,
  Connector,
  DebugFilter,
  link,
  Pipeline,
  StreamSink,
  StreamSource,
  type Time,
} from '@drumhead/core';
import { frameBytes, framesToTime } from '../audio/raw-audio.js';
import { Decoder, type DecoderNotification } from '../codecs/decoder.js';
import type { AudioInfo } from '../codecs/decoding.js';
import { AudioConverter } from '../convert/audio-converter.js';
import { layoutOf } from '../dsp/sample-format.js';
import { FileSink } from '../io/file-sink.js';
import { FileSource } from '../io/file-source.js';
import { AudioMixer } from '../mix/audio-mixer.js';
import { SpeechStretch } from '../stretch/speech-stretch.js';
import { Wsola } from '../stretch/wsola.js';
import type { ClipSettings, RenderSettings } from './options.js';
import { encoderFor, type OutputPlan, type ProbedClip, planOutput } from './output-plan.js';

export class RenderPipeline extends Pipeline {
  /** How much has been made so far. */
  rendered: Time = 0n;
  readonly #clips: readonly ClipSettings[];
  readonly #settings: RenderSettings;
  readonly #probed: readonly ProbedClip[];
  readonly #decoded = new Map<string, AudioInfo>();

  constructor(clips: readonly ClipSettings[], settings: RenderSettings, probed: readonly ProbedClip[]) {
    super({ name: 'render' });
    this.#clips = clips;
    this.#settings = settings;
    this.#probed = probed;
  }

  override handleInit(): void {
    const reading = ({ file, raw }: ClipSettings, index: number) =>
      link(
        `source ${index}`,
        (typeof file === 'string' ? new FileSource({ path: file }) : new StreamSource({ stream: file })) as Component,
      )
        .to(`decoder ${index}`, new Decoder({ raw }))
        // A Connector stores all that it was granted, so it is granted little.
        .viaIn('input', { autoDemandSize: 2 })
        .to(`clip ${index}`, new Connector());
    this.spec(this.#clips.map(reading));
  }

  override handleChildNotification(info: DecoderNotification, decoder: string): void {
    if (this.#decoded.has(decoder) || this.#decoded.set(decoder, info).size < this.#clips.length) return;
    const inputs = this.#clips.map((_, index) => this.#decoded.get(`decoder ${index}`) as AudioInfo);
    const plan = planOutput(inputs, this.#settings);
    const { output, dither } = this.#settings;
    const [joins, mixed] = this.#mix(plan);
    const sink =
      typeof output === 'string' ? new FileSink({ path: output }) : new StreamSink({ stream: output, end: false });
    const writing = mixed
      .to('converter', new AudioConverter({ ...plan.format, dither }))
      .to('progress', this.#progress(plan, inputs))
      .to('encoder', encoderFor(this.#settings, plan, this.#probed))
      .to('sink', sink);
    this.spec([joins, writing]);
    if (plan.format.channels === 1 && this.#clips.some(({ pan }) => pan !== 0)) {
      this.warn('PAN_IN_MONO', 'The output is mono, so panning has no effect. Ask for 2 channels.');
    }
  }

  /** The chains that lead into a mixer, and the one that carries the result. */
  #mix({ format, clipping }: OutputPlan): [joins: Chain[], mixed: Chain] {
    const stretched = this.#clips.map(({ tempo, pitch, speed, speech }, index): Chain => {
      const Stretch = speech ? SpeechStretch : Wsola;
      const clip = link(`clip ${index}`);
      return tempo === 1 && pitch === 0 && speed === 1
        ? clip
        : clip.to(`stretch ${index}`, new Stretch({ tempo, pitch, speed }));
    });
    const [{ at, gainDb, pan }, ...others] = this.#clips;
    if (others.length === 0 && at === 0n && gainDb === 0 && pan === 0 && !this.#settings.clipping)
      return [[], stretched[0]];

    // Dither has to go on before the samples are rounded, which then falls to the converter.
    const unrounded = this.#settings.dither && !layoutOf(format.sampleFormat).float;
    const mixer = new AudioMixer({
      streamFormat: { ...format, ...(unrounded && { sampleFormat: 'f64le' }) },
      clipping,
    });
    const join = ({ at: offset, gainDb, pan }: ClipSettings, index: number) =>
      stretched[index].viaIn('input', { id: index, options: { offset, gainDb, pan } }).to('mixer', mixer);
    return [this.#clips.map(join), link('mixer')];
  }

  #progress({ format }: OutputPlan, inputs: readonly AudioInfo[]): Component {
    const ends = inputs.map(({ streamFormat }, index) => {
      const { at, tempo, speed } = this.#clips[index];
      const { totalFrames } = streamFormat;
      return totalFrames === undefined
        ? undefined
        : at + framesToTime(Math.round(totalFrames / (tempo * speed)), streamFormat);
    });
    const known = ends.filter((end) => end !== undefined);
    const total = known.length < ends.length ? undefined : known.sort((a, b) => Number(b - a))[0];
    let frames = 0;
    return new DebugFilter({
      handleBuffer: ({ payload }) => {
        frames += payload.length / frameBytes(format);
        this.rendered = framesToTime(frames, format);
        this.#settings.onProgress?.({ rendered: this.rendered, total });
      },
    });
  }
}
