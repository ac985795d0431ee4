import {
  type CallbackResult,
  EndOfSegment,
  Filter,
  type InputPad,
  type MediaBuffer,
  type OutputPad,
  option,
  readOptions,
  type StreamEvent,
  Time,
} from '@drumhead/core';
import { FrameInput } from '../audio/frame-input.js';
import { checkFormat, type RawAudio, rawAudio, samePcm } from '../audio/raw-audio.js';
import { Segmenter } from '../dsp/voice/segmenter.js';
import { SpectralScorer } from '../dsp/voice/spectral-scorer.js';
import { Absence, CHECK_INTERVAL } from './absence.js';
import { Analysis, after, type Progress } from './analysis.js';
import { SpeechEnd, SpeechStart, type VoiceNotification } from './events.js';
import { loadSilero, type SileroModel } from './silero-model.js';
import { SileroScorer } from './silero-scorer.js';

/** Options of a {@link VoiceDetector}. */
export interface VoiceDetectorOptions {
  /**
   * `'spectral'`, the default, is built in. `'silero'` is far better at telling speech from music, and needs the
   * packages `onnxruntime-web` and `@ricky0123/vad-web`.
   */
  readonly model?: 'spectral' | 'silero' | undefined;
  /** How sure the model must be, from 0.01 to 0.99. By default 0.5. Higher gives fewer false starts, and finds less. */
  readonly threshold?: number | undefined;
  /** Shorter sounds are ignored, so a start is reported no sooner than this. By default 100 ms. */
  readonly minSpeech?: Time | undefined;
  /** The pause that ends speech. By default 500 ms. */
  readonly minSilence?: Time | undefined;
}

const RULES = {
  model: option.oneOf(['spectral', 'silero']).default('spectral'),
  threshold: option.number({ min: 0.01, max: 0.99 }).default(0.5),
  minSpeech: option.time({ min: 0n }).default(Time.milliseconds(100)),
  minSilence: option.time({ min: 0n }).default(Time.milliseconds(500)),
};

/** A timestamp that is off by less than this only moves the times. The audio is still taken to be unbroken. */
const LEAST_BREAK = Time.milliseconds(100);

/**
 * Passes raw audio on unchanged and undelayed, and says when speech starts and ends: to its parent with a
 * {@link VoiceNotification}, and downstream with {@link SpeechStart} and {@link SpeechEnd}.
 *
 * Every start gets an end. Speech also ends with the stream, at an `EndOfSegment` or a flush, where timestamps step
 * back, and when a sender that pushes has sent nothing for `minSilence`.
 */
export class VoiceDetector extends Filter {
  readonly input: InputPad<RawAudio, undefined, never> = this.inputPad({ accepts: rawAudio() });
  readonly output: OutputPad<RawAudio, undefined, never> = this.outputPad({ accepts: rawAudio() });
  readonly #usesSilero: boolean;
  readonly #segmenter: Segmenter;
  readonly #absence: Absence;
  #silero: SileroModel | undefined;
  #frames: FrameInput | undefined;
  /** Begun by the first buffer after each break. */
  #analysis: Analysis | undefined;
  /** No report is earlier than the one before, unless the timestamps have stepped back. */
  #lastReport: Time | undefined;
  #isChecking = false;

  constructor(options?: VoiceDetectorOptions) {
    super();
    const { model, ...settings } = readOptions('VoiceDetector', options, RULES);
    this.#usesSilero = model === 'silero';
    this.#segmenter = new Segmenter(settings, (isStart, time) => this.#report(isStart, time));
    this.#absence = new Absence(settings.minSilence);
    this.resourceGuard.register(() => this.#analysis?.close());
  }

  /** Whether the last thing that it reported was a start. */
  get speaking(): boolean {
    return this.#segmenter.speaking;
  }

  override handleSetup(): CallbackResult {
    if (!this.#usesSilero) return;
    return loadSilero().then((model) => {
      this.#silero = model;
    });
  }

  override handleStreamFormat(pad: InputPad, format: RawAudio): CallbackResult {
    checkFormat(format, pad.name);
    if (samePcm(this.#frames?.format, format)) return this.output.sendFormat(format);
    return after(this.#finishAnalysis(), () => {
      this.#frames = new FrameInput(format, this.#frames?.time);
      this.output.sendFormat(format);
    });
  }

  override handleBuffer(_pad: InputPad, buffer: MediaBuffer): CallbackResult {
    const frames = this.#frames;
    if (!frames) return;
    const expected = frames.time;
    const jump = frames.follow(buffer);
    if (jump > -LEAST_BREAK && jump < LEAST_BREAK) {
      this.#analysis?.shift(jump);
      return this.#pass(buffer, frames, expected + jump);
    }
    return after(this.#finishAnalysis(expected), () => {
      if (jump > 0n) this.#segmenter.skipTo(expected + jump);
      else {
        this.#segmenter.close();
        this.#lastReport = undefined;
      }
      return this.#pass(buffer, frames, expected + jump);
    });
  }

  override handleEvent(pad: InputPad | OutputPad, event: StreamEvent): CallbackResult {
    if (pad.direction === 'output' || !EndOfSegment.is(event)) return super.handleEvent(pad, event);
    return after(this.#endSpeech(), () => this.output.sendEvent(event));
  }

  override handleFlush(_pad: InputPad): void {
    // The flush goes first, or it would discard the end of the speech.
    this.output.flush();
    this.#frames?.clear();
    this.#analysis?.close();
    this.#analysis = undefined;
    this.#segmenter.close();
  }

  override handleTick(): CallbackResult {
    this.#isChecking = false;
    if (this.#absence.check()) return this.#endSpeech();
    this.#checkLater();
  }

  override handleEndOfStream(): CallbackResult {
    return after(this.#endSpeech(), () => this.output.end());
  }

  #pass(buffer: MediaBuffer, frames: FrameInput, start: Time): Progress {
    const runs = frames.push(buffer);
    this.output.send(buffer);
    const { format } = frames;
    this.#analysis ??= new Analysis(
      format,
      start,
      this.#silero ? new SileroScorer(this.#silero, format.sampleRate) : new SpectralScorer(),
      this.#segmenter,
    );
    return after(this.#analysis.write(runs), () => {
      if (!this.speaking || this.input.mode !== 'push') return;
      this.#absence.noteAudio(frames.time - start);
      this.#checkLater();
    });
  }

  /** Each check sets the next, so that a stall of the process counts as one. */
  #checkLater(): void {
    if (this.#isChecking || !this.speaking) return;
    this.#isChecking = true;
    this.startTimeout('absence', CHECK_INTERVAL);
  }

  #finishAnalysis(end = this.#frames?.time ?? 0n): Progress {
    return after(this.#analysis?.finish(end), () => {
      this.#analysis = undefined;
    });
  }

  #endSpeech(): Progress {
    return after(this.#finishAnalysis(), () => this.#segmenter.close());
  }

  #report(isStart: boolean, heard: Time): void {
    const time = this.#lastReport !== undefined && heard < this.#lastReport ? this.#lastReport : heard;
    this.#lastReport = time;
    this.notifyParent({ type: isStart ? 'speechStart' : 'speechEnd', time } satisfies VoiceNotification);
    this.output.sendEvent(isStart ? SpeechStart({ time }) : SpeechEnd({ time }));
  }
}
