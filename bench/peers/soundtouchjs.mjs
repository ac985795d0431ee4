// Stretches a stereo file with the npm package soundtouchjs.
import { SimpleFilter, SoundTouch } from 'soundtouchjs';
import { readWav, writeWav } from '../wav.mjs';

const BLOCK_FRAMES = 8192;
const [path, tempo] = process.argv.slice(2);
const file = readWav(path);
const source = {
  extract(target, frames, position) {
    const block = file.samples.subarray(2 * position, 2 * (position + frames));
    target.set(block);
    return block.length / 2;
  },
};
const filter = new SimpleFilter(source, Object.assign(new SoundTouch(), { tempo: Number(tempo) }));

function* stretched() {
  const block = new Float32Array(2 * BLOCK_FRAMES);
  for (let frames = filter.extract(block, BLOCK_FRAMES); frames > 0; frames = filter.extract(block, BLOCK_FRAMES)) {
    yield new Int16Array(block.subarray(0, 2 * frames));
  }
}

writeWav('out.wav', file, stretched());
