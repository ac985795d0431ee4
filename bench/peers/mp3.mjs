// Makes MP3 files for the benchmarks, with ffmpeg. `MUSIC` may be the full path of a recording to make them from.
import { ffmpeg, musicFile } from '../inputs.mjs';

/** Stereo at 44.1 kHz and 192 kbit/s. Up to a minute is encoded, and its frames are repeated. */
export function makeMp3(path, seconds) {
  const source = musicFile();
  ffmpeg('-i', source, ...'-vn -t 60 -ar 44100 -ac 2 -b:a 192k phrase.mp3'.split(' '));
  ffmpeg(...`-stream_loop -1 -i phrase.mp3 -t ${seconds} -c copy`.split(' '), path);
}
