import { framesToTime, timeToFrames } from '../audio/raw-audio.js';
import type { AudioInfo } from '../codecs/decoding.js';
import type { Encoder } from '../codecs/encoder.js';
import { FlacEncoder } from '../codecs/flac/flac-encoder.js';
import { Mp3Encoder } from '../codecs/mp3/mp3-encoder.js';
import { OggOpusEncoder } from '../codecs/ogg/ogg-opus-encoder.js';
import { OggVorbisEncoder } from '../codecs/ogg/vorbis-encoder.js';
import type { FileInfo } from '../codecs/probe.js';
import { RawEncoder } from '../codecs/raw-encoder.js';
import { retimeChunks } from '../codecs/wav/metadata.js';
import { WavEncoder } from '../codecs/wav/wav-encoder.js';
import type { Companding } from '../dsp/g711.js';
import type { Clipping } from '../dsp/mix/bus.js';
import type { PcmFormat } from '../dsp/process.js';
import { layoutOf, widestOf } from '../dsp/sample-format.js';
import { chooseFormat } from '../mix/options.js';
import { type ClipSettings, isLossy, type RenderSettings } from './options.js';

/** What a render writes, once it knows what it reads. */
export interface OutputPlan {
  readonly format: PcmFormat;
  readonly companding: Companding | undefined;
  readonly clipping: Clipping;
}

const asCompanding = (name: string | undefined) => (name === 'mulaw' || name === 'alaw' ? name : undefined);

export function planOutput(inputs: readonly AudioInfo[], settings: RenderSettings): OutputPlan {
  const { format: container, sampleRate, channels, sampleFormat: asked } = settings;
  // One telephone recording stays one, where the container can hold it.
  const inherited = inputs.length === 1 && (container === 'wav' || container === 'raw') && settings.clipping !== 'none';
  const companding = asCompanding(asked ?? (inherited ? inputs[0].codec : undefined));
  const lossless = inputs.filter(({ lossy }) => !lossy).map(({ streamFormat }) => streamFormat.sampleFormat);
  const widest = widestOf(settings.clipping === 'none' ? [...lossless, 'f32le'] : lossless) ?? 's16le';
  const stated = asked === 'mulaw' || asked === 'alaw' ? undefined : asked;
  const sampleFormat = companding ? 's16le' : isLossy(container) ? 'f32le' : (stated ?? widest);

  const streamFormat = {
    type: undefined,
    sampleFormat,
    sampleRate,
    channels,
    channelMask: undefined,
    totalFrames: undefined,
  };
  const format = chooseFormat(
    inputs.map((input) => input.streamFormat),
    { streamFormat, clipping: 'limit' },
  );
  const alone = layoutOf(sampleFormat).float ? 'none' : 'clamp';
  return { format, companding, clipping: settings.clipping ?? (inputs.length > 1 ? 'limit' : alone) };
}

/** A clip that was looked at beforehand. */
export interface ProbedClip {
  readonly info: FileInfo;
  readonly clip: ClipSettings;
}

/** How long the output will be, unless a clip changes its rate on the way. */
function lengthOf(clips: readonly ProbedClip[], format: PcmFormat): number | undefined {
  const ends = clips.map(({ info: { frames, duration, streamFormat }, clip: { at, tempo, speed } }) => {
    const stretched = Math.round(frames / (tempo * speed));
    const resampled = Math.round((stretched * format.sampleRate) / streamFormat.sampleRate);
    return duration === framesToTime(frames, streamFormat) ? timeToFrames(at, format) + resampled : NaN;
  });
  const latest = ends.reduce((most, end) => Math.max(most, end), -1);
  return latest >= 0 ? latest : undefined;
}

/** `probed` is all the clips or none. A single one passes its metadata on. */
export function encoderFor(
  { format: container, bitrateKbps }: RenderSettings,
  plan?: OutputPlan,
  probed: readonly ProbedClip[] = [],
): Encoder {
  const only = probed.length === 1 ? probed[0] : undefined;
  const { encoder: _encoder, ...tags } = only?.info.tags ?? {};
  const companding = plan?.companding;
  const totalFrames = plan && lengthOf(probed, plan.format);
  if (container === 'flac') return new FlacEncoder({ tags, totalFrames });
  if (container === 'mp3') return new Mp3Encoder({ tags, bitrateKbps });
  if (container === 'ogg') return new OggVorbisEncoder({ tags, bitrateKbps });
  if (container === 'opus') return new OggOpusEncoder({ tags, bitrateKbps });
  if (container === 'raw') return new RawEncoder({ companding });
  if (!plan || only?.info.container !== 'wav') return new WavEncoder({ companding, tags, totalFrames });
  const { info, clip } = only;
  const rateRatio = plan.format.sampleRate / info.streamFormat.sampleRate;
  const chunks = retimeChunks(info.chunks, {
    rateRatio,
    pace: clip.tempo * clip.speed,
    offset: timeToFrames(clip.at, plan.format),
  });
  return new WavEncoder({ companding, chunks, totalFrames });
}
