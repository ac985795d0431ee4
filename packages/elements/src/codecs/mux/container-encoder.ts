import { anyFormat, type Chain, type InputPad, link, type MediaBuffer, StreamSource } from '@drumhead/core';
import { frameBytes, type RawAudio } from '../../audio/raw-audio.js';
import { type ByteOutput, Encoder, type Encoding } from '../encoder.js';
import type { PacketCodec } from '../sections/packet-codec.js';
import { Interleaver } from './interleaver.js';
import type { Muxer, SoundTrack, VideoPacket, VideoTrack } from './muxer.js';

/** A codec that has been set up for one stream. */
export interface OpenCodec {
  readonly codec: PacketCodec;
  readonly track: SoundTrack;
  readonly threads?: number | undefined;
  /** How much of the track's priming is silence that has to be encoded before the audio. */
  readonly silentFrames?: number;
}

/** Encodes sound as packets, and writes those into a container. */
export abstract class ContainerEncoder extends Encoder {
  /** @internal Takes buffers with a `VideoPacket` as `metadata.packet`. It is there only after `copyVideo`. */
  declare video: InputPad;
  #copy: { readonly track: VideoTrack; readonly interleaver: Interleaver } | undefined;

  /** @internal */
  protected abstract openCodec(input: RawAudio): OpenCodec;

  /** @internal */
  protected abstract openMuxer(output: ByteOutput, sound: SoundTrack, video: VideoTrack | undefined): Muxer;

  /** @internal Gives it the pad `video`, and returns the chain that feeds it. It must not be linked yet. */
  copyVideo(track: VideoTrack, buffers: AsyncIterable<MediaBuffer>): Chain {
    this.video = this.inputPad({ accepts: anyFormat() });
    this.#copy = { track, interleaver: new Interleaver(track) };
    const source = new StreamSource({ stream: buffers, items: 'buffers' });
    return link('video', source)
      .viaIn('video')
      .to(this as ContainerEncoder);
  }

  /** @internal */
  protected begin(input: RawAudio, output: ByteOutput): Encoding {
    const { codec, track, threads, silentFrames = 0 } = this.openCodec(input);
    const { format, packetFrames } = codec;
    const container = this.openMuxer(output, track, this.#copy?.track);
    const muxer = this.#copy?.interleaver.feed(container, track) ?? container;
    /** These count frames as a decoder gives them, with the priming. */
    let [written, end] = [0, track.primingFrames];
    const stream = this.encodePackets(codec, threads, {
      take: (packets) => {
        for (const packet of packets) {
          muxer.addSound(packet, Math.min(packetFrames, end - written));
          written += packetFrames;
        }
        this.#keepInStep();
      },
      finish: () => {
        muxer.finish();
        this.#keepInStep();
      },
    });
    stream.write(new Uint8Array(silentFrames * frameBytes(format)));
    return {
      format,
      write(frames) {
        end += frames.length / frameBytes(format);
        stream.write(frames);
      },
      finish: () => stream.end(Math.ceil(end / packetFrames)),
    };
  }

  /** @internal */
  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    if (pad !== this.video) super.handleStreamFormat(pad, format);
  }

  /** @internal */
  override handleBuffer(pad: InputPad, buffer: MediaBuffer): void {
    if (pad === this.video) this.#copy?.interleaver.addVideo(buffer.metadata?.packet as VideoPacket);
    else super.handleBuffer(pad, buffer);
    this.#keepInStep();
  }

  /** @internal */
  override handleEndOfStream(pad: InputPad): void {
    if (pad === this.video) this.#copy?.interleaver.endVideo();
    else this.finishAudio();
    if (this.inputsEnded) this.output.end();
    else this.#keepInStep();
  }

  #keepInStep(): void {
    if (!this.#copy) return;
    const { ahead } = this.#copy.interleaver;
    this.holdInput('video', ahead === 'sound');
    if (ahead === 'video') this.video.pauseAutoDemand();
    else this.video.resumeAutoDemand();
  }
}
