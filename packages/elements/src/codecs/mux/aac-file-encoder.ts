import type { RawAudio } from '../../audio/raw-audio.js';
import { type Libav, loadLibav } from '../aac/load-libav.js';
import { AAC_RATES, AacPacketEncoder, mostAacKbps, usualAacKbps } from '../aac/packet-encoder.js';
import { ContainerEncoder, type OpenCodec } from './container-encoder.js';

/** What the encoders of files with AAC in them share. */
export abstract class AacFileEncoder extends ContainerEncoder {
  readonly #askedKbps: number | undefined;
  #libav!: Libav;

  /** @internal */
  protected constructor(contentFormat: string, bitrateKbps: number | undefined) {
    super(contentFormat);
    this.#askedKbps = bitrateKbps;
  }

  override async handleSetup(): Promise<void> {
    this.#libav = await loadLibav();
  }

  /** @internal */
  protected openCodec(input: RawAudio): OpenCodec {
    const format = this.stereoAt(AAC_RATES, input, 'f32le');
    const { sampleRate, channels } = format;
    const [asked, most] = [this.#askedKbps ?? usualAacKbps(sampleRate, channels), mostAacKbps(sampleRate, channels)];
    if (asked > most) {
      const audio = `${channels === 1 ? 'mono' : 'stereo'} at ${sampleRate} Hz`;
      this.warn('BITRATE_CHANGED', `AAC in ${audio} takes up to ${most} kbit/s, so that is used.`);
    }
    const encoder = new AacPacketEncoder(this.#libav, { sampleRate, channels, bitrateKbps: Math.min(asked, most) });
    return { format, track: encoder.track, encoder };
  }
}
