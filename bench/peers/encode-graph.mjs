// A conversion as a user would write it in code: `encode-graph.mjs INPUT OUTPUT`, where the output is MP3 or Ogg Opus.
import { link, run } from '../../dist/core/index.js';
import { Decoder, FileSink, FileSource, Mp3Encoder, OggOpusEncoder } from '../../dist/elements/index.js';

const [input, output] = process.argv.slice(2);
await run(
  link(new FileSource({ path: input }))
    .to(new Decoder())
    .to(output.endsWith('.mp3') ? new Mp3Encoder() : new OggOpusEncoder())
    .to(new FileSink({ path: output })),
);
