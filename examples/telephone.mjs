// A custom bin: five elements that make any audio file sound like a telephone call, and that link as one.
// node telephone.mjs [OUT [FILE]]
import { Bin, link, linkBinInput, remoteStream, run } from '@drumhead/core';
import {
  AudioConverter,
  Biquad,
  Decoder,
  FileSink,
  FileSource,
  Limiter,
  rawAudio,
  WavEncoder,
} from '@drumhead/elements';
import { chords, saved } from './sounds.mjs';

class Telephone extends Bin {
  input = this.inputPad({ accepts: remoteStream() });
  output = this.outputPad({ accepts: rawAudio({ sampleRate: 8000, channels: 1 }) });

  handleInit() {
    this.spec(
      linkBinInput()
        .to(new Decoder())
        .to(new AudioConverter({ sampleRate: 8000, channels: 1 }))
        .to(new Biquad({ type: 'highPass', frequencyHz: 300 }))
        .to(new Biquad({ type: 'lowPass', frequencyHz: 3400 }))
        .to(new Limiter())
        .toBinOutput(),
    );
  }
}

const [output = 'telephone.wav', file = await saved(chords, 3.2)] = process.argv.slice(2);
await run(
  link(new FileSource({ path: file }))
    .to(new Telephone())
    .to(new WavEncoder())
    .to(new FileSink({ path: output })),
);
console.log(`Wrote ${output}`);
