import { AdtsEncoder, FlacEncoder, Mp4Encoder, OggOpusEncoder, WavEncoder, WebmEncoder } from '@drumhead/elements';

/** The formats that records are written in, by their extensions. */
export const RECORD_FORMATS = {
  opus: { mimeType: 'audio/ogg', encoder: () => new OggOpusEncoder() },
  wav: { mimeType: 'audio/wav', encoder: () => new WavEncoder() },
  flac: { mimeType: 'audio/flac', encoder: () => new FlacEncoder() },
  m4a: { mimeType: 'audio/mp4', encoder: () => new Mp4Encoder() },
  m4b: { mimeType: 'audio/mp4', encoder: () => new Mp4Encoder({ kind: 'm4b' }) },
  mp4: { mimeType: 'audio/mp4', encoder: () => new Mp4Encoder({ kind: 'mp4' }) },
  aac: { mimeType: 'audio/aac', encoder: () => new AdtsEncoder() },
  webm: { mimeType: 'audio/webm', encoder: () => new WebmEncoder() },
};

export const RECORD_FORMAT_NAMES = Object.keys(RECORD_FORMATS) as (keyof typeof RECORD_FORMATS)[];
