import { OptionError } from '@drumhead/core';
import type { Encoder } from '../codecs/encoder.js';
import { FlacEncoder } from '../codecs/flac/flac-encoder.js';
import { Mp3Encoder } from '../codecs/mp3/mp3-encoder.js';
import { AdtsEncoder } from '../codecs/mux/adts-encoder.js';
import { Mp4Encoder } from '../codecs/mux/mp4-encoder.js';
import { WebmEncoder } from '../codecs/mux/webm-encoder.js';
import { OggOpusEncoder } from '../codecs/ogg/ogg-opus-encoder.js';
import { OggVorbisEncoder } from '../codecs/ogg/vorbis-encoder.js';
import { RawEncoder } from '../codecs/raw-encoder.js';
import { WavEncoder } from '../codecs/wav/wav-encoder.js';
import type { Companding } from '../dsp/g711.js';
import type { Clipping } from '../dsp/mix/bus.js';
import type { PcmFormat } from '../dsp/process.js';
import { layoutOf, widestOf } from '../dsp/sample-format.js';
import { chooseFormat } from '../mix/options.js';
import type { CheckedTimeline } from '../timeline/fields.js';
import type { Recording } from '../timeline/recording.js';
import { isLossy, type RenderSettings } from './options.js';
import { NO_METADATA, type OutputMetadata } from './output-metadata.js';

/** What a render writes, once it knows what it reads. */
export interface OutputPlan {
  readonly format: PcmFormat;
  readonly companding: Companding | undefined;
  readonly clipping: Clipping;
}

type FilePlan = OutputPlan & { readonly totalFrames: number | undefined };

const asCompanding = (name: string | undefined) => (name === 'mulaw' || name === 'alaw' ? name : undefined);

export function planOutput(
  timeline: CheckedTimeline,
  recordings: readonly Recording[],
  settings: RenderSettings,
): OutputPlan {
  const {
    format: container,
    sampleRate = timeline.sampleRate,
    channels = timeline.channels,
    sampleFormat: asked,
  } = settings;
  const clipping = settings.clipping ?? timeline.clipping;
  const lone = timeline.clips.length === 1 && !timeline.clips[0].clips;
  // One telephone recording stays one, where the container can hold it.
  const inherited = lone && (container === 'wav' || container === 'raw') && clipping !== 'none';
  const companding = asCompanding(asked ?? (inherited ? recordings[0].codec : undefined));
  const lossless = recordings.filter(({ lossy }) => !lossy).map(({ format }) => format.sampleFormat);
  const widest = widestOf(clipping === 'none' ? [...lossless, 'f32le'] : lossless) ?? 's16le';
  const stated = asked === 'mulaw' || asked === 'alaw' ? undefined : asked;
  const sampleFormat = companding ? 's16le' : isLossy(container) ? 'f32le' : (stated ?? widest);

  const chosen = chooseFormat(
    recordings.map((recording) => recording.format),
    { sampleFormat, sampleRate, channels },
  );
  // A lossy encoder would fold the channels down itself, but that changes the levels, so it is done before measuring.
  const folds = settings.normalize && isLossy(container) && chosen.channels > 2;
  if (folds)
    settings.logger?.warn(
      `${chosen.channels} channels are folded down to 2, the most that Drumhead writes as ${container}.`,
    );
  const format = folds ? { sampleFormat, sampleRate: chosen.sampleRate, channels: 2 } : chosen;
  const untouched = layoutOf(sampleFormat).float ? 'none' : 'clamp';
  return { format, companding, clipping: clipping ?? (lone && !settings.normalize ? untouched : 'limit') };
}

/** Each encoder knows its own bit rates, but whoever asked for a render has not heard of it. */
export function checkBitrate(settings: RenderSettings): void {
  try {
    encoderFor(settings);
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    const problem = error.problem.replace(/^\w+: bitrateKbps/, `The bit rate of ${settings.format}, in kbit/s,`);
    throw new OptionError(error.code, { problem });
  }
}

export function encoderFor(settings: RenderSettings, plan?: FilePlan, metadata = NO_METADATA): Encoder {
  const encoder = createEncoder(settings, plan, metadata);
  encoder.expectedSeconds = plan?.totalFrames && plan.totalFrames / plan.format.sampleRate;
  return encoder;
}

function createEncoder(
  { format: container, bitrateKbps, threads }: RenderSettings,
  plan: FilePlan | undefined,
  { tags, pictures, chapters, chunks }: OutputMetadata,
): Encoder {
  const metadata = { tags, pictures, chapters };
  const { companding, totalFrames } = plan ?? {};
  if (container === 'flac') return new FlacEncoder({ ...metadata, totalFrames });
  if (container === 'mp3') return new Mp3Encoder({ ...metadata, bitrateKbps, threads });
  if (container === 'ogg') return new OggVorbisEncoder({ ...metadata, bitrateKbps });
  if (container === 'opus') return new OggOpusEncoder({ ...metadata, bitrateKbps, threads });
  if (container === 'webm') return new WebmEncoder({ ...metadata, bitrateKbps, threads });
  if (container === 'aac') return new AdtsEncoder({ ...metadata, bitrateKbps });
  if (container === 'm4a' || container === 'm4b' || container === 'mp4')
    return new Mp4Encoder({ ...metadata, bitrateKbps, kind: container });
  if (container === 'raw') return new RawEncoder({ companding });
  return new WavEncoder({ ...metadata, chunks, companding, totalFrames });
}
