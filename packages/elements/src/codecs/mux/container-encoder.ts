import { anyFormat, type Chain, type InputPad, link, type MediaBuffer, StreamSource } from '@drumhead/core';
import { frameBytes, type RawAudio } from '../../audio/raw-audio.js';
import type { PcmFormat } from '../../dsp/process.js';
import { type ByteOutput, Encoder, type Encoding, inBlocks } from '../encoder.js';
import { Interleaver } from './interleaver.js';
import type { Muxer, PacketEncoder, SoundTrack, VideoPacket, VideoTrack } from './muxer.js';

/** A codec that has been set up for one stream. */
export interface OpenCodec {
  /** What the encoder takes. */
  readonly format: PcmFormat;
  readonly track: SoundTrack;
  readonly encoder: PacketEncoder;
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
    const codec = this.openCodec(input);
    this.resourceGuard.register(() => codec.encoder.close());
    const muxer = this.openMuxer(output, codec.track, this.#copy?.track);
    return encodeInto(this.#copy?.interleaver.feed(muxer, codec.track) ?? muxer, codec);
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
    const pace = (pad: InputPad, waits: boolean) => (waits ? pad.pauseAutoDemand() : pad.resumeAutoDemand());
    pace(this.input, ahead === 'sound');
    pace(this.video, ahead === 'video');
  }
}

function encodeInto(muxer: Muxer, { format, track, encoder, silentFrames = 0 }: OpenCodec): Encoding {
  const { packetFrames, primingFrames } = track;
  const packetBytes = packetFrames * frameBytes(format);
  /** These count frames as a decoder gives them, with the priming. */
  let [written, end] = [0, primingFrames];
  const blocks = inBlocks(packetBytes, (block) => {
    for (const packet of encoder.encode(block)) {
      const frames = Math.min(packetFrames, end - written);
      if (frames > 0) muxer.addSound(packet, frames);
      written += frames;
    }
  });
  blocks.write(new Uint8Array(silentFrames * frameBytes(format)));
  return {
    format,
    write(frames) {
      end += frames.length / frameBytes(format);
      blocks.write(frames);
    },
    finish() {
      // Silence pushes the last frames through the codec.
      while (written < end) blocks.write(new Uint8Array(packetBytes));
      muxer.finish();
    },
  };
}
