// Decoding Opus, Vorbis and AAC. `MUSIC` may be the full path of a recording to make the inputs from.
import { ffmpeg, makeMusic } from '../inputs.mjs';
import { sameWave } from './agreement.mjs';

/** ffmpeg 5.1 keeps the padding that ends an M4A file, which is less than a packet. */
const butForPadding = (agree) => (ours, theirs) =>
  agree(ours, {
    ...theirs,
    samples: theirs.samples.subarray(0, Math.max(ours.samples.length, theirs.samples.length - 1023 * theirs.channels)),
  });

function decoding(codec, path, options, agree) {
  return {
    title: `Decode 10 min of ${codec}`,
    prepare: () => ffmpeg('-i', makeMusic('album.wav', 600), ...options.split(' '), path),
    ours: `convert ${path}`,
    graph: `1 ${path}`,
    agree,
    peers: { ffmpeg: `ffmpeg -nostdin -v error -i ${path} out.wav` },
  };
}

export const LOSSY_WORKS = {
  opus: decoding('Opus', 'album.opus', '-c:a libopus -b:a 128k', sameWave(70)),
  vorbis: decoding('Vorbis', 'album.ogg', '-c:a libvorbis -q:a 5', sameWave(70)),
  aac: decoding('AAC', 'album.m4a', '-c:a aac -aac_coder fast -b:a 160k', butForPadding(sameWave(70))),
};
