import type { RawAudio } from '../../audio/raw-audio.js';
import { type LibAV, loadLibav } from '../aac/libav.js';
import { AacPacketEncoder, aacTrack, mostAacKbps, usualAacKbps, WRITTEN_AAC_RATES } from '../aac/packet-encoder.js';
import { ContainerEncoder, type OpenCodec } from './container-encoder.js';

/** What the encoders of files with AAC in them share. */
export abstract class AacFileEncoder extends ContainerEncoder {
  readonly #askedKbps: number | undefined;
  #libav!: LibAV;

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
    const format = this.stereoAt(WRITTEN_AAC_RATES, input, 'f32le');
    const { sampleRate, channels } = format;
    const [asked, most] = [this.#askedKbps ?? usualAacKbps(sampleRate, channels), mostAacKbps(sampleRate, channels)];
    if (asked > most) {
      const audio = `${channels === 1 ? 'mono' : 'stereo'} at ${sampleRate} Hz`;
      this.warn('BITRATE_CHANGED', `AAC in ${audio} takes up to ${most} kbit/s, so that is used.`);
    }
    const track = aacTrack(sampleRate, channels);
    const open = () => new AacPacketEncoder(this.#libav, { sampleRate, channels, bitrateKbps: Math.min(asked, most) });
    return { track, codec: { format, packetFrames: track.packetFrames, open } };
  }
}
