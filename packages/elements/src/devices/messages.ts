// What a device's process and its host say to each other.

/** A speaker, a microphone, or both. */
export interface AudioDevice {
  /** It may differ from one run to the next, as devices come and go. */
  readonly id: number;
  readonly name: string;
  readonly hostApi: string;
  /** The most that it takes. 0 means that it cannot record, or cannot play. */
  readonly inputChannels: number;
  readonly outputChannels: number;
  readonly defaultSampleRate: number;
  readonly isDefaultInput: boolean;
  readonly isDefaultOutput: boolean;
}

export type DeviceSampleFormat = 's16le' | 's24le' | 's32le' | 'f32le';

export interface DeviceFormat {
  readonly sampleFormat: DeviceSampleFormat;
  readonly sampleRate: number;
  readonly channels: number;
}

export type Request =
  /** The first of the formats that the device takes is used. */
  | {
      readonly type: 'play';
      readonly device: number;
      readonly formats: readonly DeviceFormat[];
      readonly cushionSeconds: number;
    }
  | { readonly type: 'record'; readonly device: number; readonly format: DeviceFormat }
  | { readonly type: 'frames'; readonly bytes: Uint8Array }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'flush' }
  | { readonly type: 'end' };

export type Report =
  | { readonly type: 'devices'; readonly devices: readonly AudioDevice[] }
  | { readonly type: 'opened'; readonly format: DeviceFormat }
  | { readonly type: 'frames'; readonly bytes: Uint8Array }
  /** The device has taken `frames`, of which `played` were ours and the rest silence, and `discarded` more were flushed. */
  | {
      readonly type: 'progress';
      readonly frames: number;
      readonly played: number;
      readonly discarded: number;
      readonly peak: number;
    }
  | { readonly type: 'ended' }
  | { readonly type: 'failed'; readonly message: string };
