// The README's pipeline, as a user would write it: `graph.mjs TEMPO FILE...` stretches the files and mixes them into
// out.wav. A tempo of 1 leaves the stretchers out, and a lone file the mixer.
// It imports what `drumhead/core` and `drumhead/elements` stand for in a project that has installed Drumhead.
import { link, run } from '../../dist/core/index.js';
import {
  AudioConverter,
  AudioMixer,
  Decoder,
  FileSink,
  FileSource,
  WavEncoder,
  Wsola,
} from '../../dist/elements/index.js';

const [tempo, ...paths] = [Number(process.argv[2]), ...process.argv.slice(3)];
const format = { sampleFormat: 's16le' };
const mixer = paths.length > 1 ? new AudioMixer({ streamFormat: format }) : new AudioConverter(format);

const tracks = paths.map((path) => {
  const decoded = link(new FileSource({ path })).to(new Decoder());
  return (tempo === 1 ? decoded : decoded.to(new Wsola({ tempo }))).to(mixer);
});
await run([
  ...tracks,
  link(mixer)
    .to(new WavEncoder())
    .to(new FileSink({ path: 'out.wav' })),
]);
