import type { Muxer, SoundTrack, VideoPacket, VideoTrack } from './muxer.js';

interface Waiting {
  readonly seconds: number;
  write(): void;
}

/** The packets of one stream that wait for the other stream to catch up. */
class Lane {
  readonly waiting: Waiting[] = [];
  ended = false;

  /** When its next packet is due. While that is not known, it could be before any other. */
  get next(): number {
    return this.waiting[0]?.seconds ?? (this.ended ? Infinity : -Infinity);
  }
}

/**
 * Hands sound and video to a muxer in the order of their times, however they arrive, and finishes it once both have
 * ended. Packets wait for the other stream, so the caller has to hold back the one that is ahead.
 */
export class Interleaver {
  readonly #track: VideoTrack;
  readonly #sound = new Lane();
  readonly #video = new Lane();
  /** It is there before any packet is written, as the first one of the sound has to have come by then. */
  #muxer!: Muxer;

  constructor(track: VideoTrack) {
    this.#track = track;
  }

  /** The stream whose packets are waiting, if any are. */
  get ahead(): 'sound' | 'video' | undefined {
    return this.#sound.waiting.length > 0 ? 'sound' : this.#video.waiting.length > 0 ? 'video' : undefined;
  }

  /** Returns what takes the sound in the muxer's place. */
  feed(muxer: Muxer, { sampleRate, primingFrames }: SoundTrack): Muxer {
    this.#muxer = muxer;
    let position = -primingFrames;
    return {
      addSound: (packet, frames) => {
        const seconds = this.#track.soundStartSeconds + position / sampleRate;
        position += frames;
        this.#add(this.#sound, { seconds, write: () => muxer.addSound(packet, frames) });
      },
      finish: () => this.#end(this.#sound),
    };
  }

  addVideo(packet: VideoPacket): void {
    this.#add(this.#video, {
      seconds: packet.dts / this.#track.timescale,
      write: () => this.#muxer.addVideo?.(packet),
    });
  }

  endVideo(): void {
    this.#end(this.#video);
  }

  #add(lane: Lane, packet: Waiting): void {
    lane.waiting.push(packet);
    this.#writeDue();
  }

  #end(lane: Lane): void {
    lane.ended = true;
    this.#writeDue();
    if (this.#sound.ended && this.#video.ended) this.#muxer.finish();
  }

  #writeDue(): void {
    const takeNext = () => (this.#video.next <= this.#sound.next ? this.#video : this.#sound).waiting.shift();
    for (let packet = takeNext(); packet; packet = takeNext()) packet.write();
  }
}
