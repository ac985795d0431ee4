import { joinBytes } from '../../dsp/bytes.js';
import { latin1, viewOf } from '../byte-reader.js';
import type { Decoding } from '../decoding.js';
import { OPUS_RATE } from '../opus/packet.js';
import { chooseTrack } from '../tracks/track.js';
import { FlacStream } from './flac-stream.js';
import type { LogicalStream } from './logical-stream.js';
import { OpusStream } from './opus-stream.js';
import { PacketJoiner, type Page } from './pages.js';
import { videoCodecOf } from './video-codecs.js';
import { VorbisStream } from './vorbis-stream.js';

interface Codec {
  readonly signature: string;
  readonly codec: string;
  readonly Stream?: new (file: Decoding, head: Uint8Array) => LogicalStream;
  shapeIn?(head: Uint8Array): { readonly channels: number; readonly sampleRate: number } | undefined;
}

const CODECS: Codec[] = [
  {
    signature: '\x01vorbis',
    codec: 'vorbis',
    Stream: VorbisStream,
    shapeIn: (head) =>
      head.length < 16 ? undefined : { channels: head[11], sampleRate: viewOf(head).getUint32(12, true) },
  },
  {
    signature: 'OpusHead',
    codec: 'opus',
    Stream: OpusStream,
    shapeIn: (head) => ({ channels: head[9], sampleRate: OPUS_RATE }),
  },
  { signature: '\x7fFLAC', codec: 'flac', Stream: FlacStream },
  { signature: 'Speex ', codec: 'Speex' },
  { signature: 'CELT ', codec: 'CELT' },
  { signature: 'PCM ', codec: 'Ogg PCM' },
  { signature: '\x01audio', codec: 'OGM' },
];

/**
 * Opens one of the streams that run side by side, given the first page of each. Undefined if none is known as sound. Once
 * the file `hasPlayed` some, streams that cannot be read are passed over.
 */
export function chooseStream(file: Decoding, pages: readonly Page[], hasPlayed: boolean) {
  const heads = pages.map((page) => new PacketJoiner().push(page, false)[0] ?? new Uint8Array(0));
  const tracks = heads.flatMap((head, index) => {
    const { codec, Stream, shapeIn } = CODECS.find(({ signature }) => latin1(head, 0, 8).startsWith(signature)) ?? {};
    return codec ? [{ coding: { codec }, ...shapeIn?.(head), Stream, head, page: pages[index] }] : [];
  });
  if (tracks.length === 0 && (hasPlayed || !heads.some(videoCodecOf))) return undefined;
  if (hasPlayed && !tracks.some(({ Stream }) => Stream)) {
    file.warn(
      'TRACK_SKIPPED',
      `goes on with ${tracks[0].coding.codec} audio, which Drumhead cannot read and leaves out.`,
    );
    return undefined;
  }
  if (!hasPlayed) file.streamList = joinBytes(pages.map(({ bytes }) => bytes));
  const { Stream, head, page } = chooseTrack(file, tracks, (track) => track.Stream !== undefined);
  return Stream && { stream: new Stream(file, head), page };
}
