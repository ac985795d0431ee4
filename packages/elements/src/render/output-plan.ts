import { timeToFrames } from '../audio/raw-audio.js';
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

/** A single clip's description, whose metadata the output inherits. */
export interface Inheritance {
  readonly info: FileInfo;
  readonly clip: ClipSettings;
}

export function encoderFor(
  { format: container, bitrateKbps }: RenderSettings,
  plan?: OutputPlan,
  inherited?: Inheritance,
): Encoder {
  const { encoder: _encoder, ...tags } = inherited?.info.tags ?? {};
  const companding = plan?.companding;
  if (container === 'flac') return new FlacEncoder({ tags });
  if (container === 'mp3') return new Mp3Encoder({ tags, bitrateKbps });
  if (container === 'ogg') return new OggVorbisEncoder({ bitrateKbps });
  if (container === 'opus') return new OggOpusEncoder({ tags, bitrateKbps });
  if (container === 'raw') return new RawEncoder({ companding });
  if (!plan || inherited?.info.container !== 'wav') return new WavEncoder({ companding, tags });
  const { info, clip } = inherited;
  const rateRatio = plan.format.sampleRate / info.streamFormat.sampleRate;
  const chunks = retimeChunks(info.chunks, {
    rateRatio,
    pace: clip.tempo * clip.speed,
    offset: timeToFrames(clip.at, plan.format),
  });
  return new WavEncoder({ companding, chunks });
}
