// What passes between codecs of packets and the containers that they are written into.

/** An encoded sound, as a container needs to know it. */
export interface SoundTrack {
  readonly sampleRate: number;
  readonly channels: number;
  readonly packetFrames: number;
  /** How many frames a decoder gives before the first one that was encoded. */
  readonly primingFrames: number;
  /** What a decoder is set up with: an AudioSpecificConfig for AAC, or an OpusHead. */
  readonly setup: Uint8Array;
}

/** One encoded picture. Its times are in the ticks of its track. */
export interface VideoPacket {
  readonly data: Uint8Array;
  /** The transparency, which WebM stores beside the picture. */
  readonly alpha: Uint8Array | undefined;
  readonly key: boolean;
  readonly pts: number;
  readonly dts: number;
  /** The time until the next packet is decoded. */
  readonly duration: number;
}

/** A part of a track that is played. */
export interface Edit {
  /** Where it begins, in the ticks of the track. Undefined is a wait, in which the track shows nothing. */
  readonly from: number | undefined;
  readonly seconds: number;
}

/** A video stream that is copied into a file beside the sound. */
export interface VideoTrack {
  /** Ticks in a second. */
  readonly timescale: number;
  /** The track as the container describes it: the contents of a `trak` box, or of a `TrackEntry`. */
  readonly description: Uint8Array;
  readonly firstDts: number;
  readonly edits: readonly Edit[];
  /** When the first frame of the sound is due. */
  readonly soundStartSeconds: number;
}

/** Writes packets into a container, in the order in which it is given them. */
export interface Muxer {
  /** `frames` is less than the packet holds for the last one, whose end is padding. */
  addSound(packet: Uint8Array, frames: number): void;
  addVideo?(packet: VideoPacket): void;
  finish(): void;
}

/** Packets are written about this much at a time, which is also what a recording loses if its process is killed. */
export const GROUP_SECONDS = 1;

export const totalSeconds = (edits: readonly Edit[]): number => edits.reduce((sum, { seconds }) => sum + seconds, 0);
