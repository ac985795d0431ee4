import { writeFileSync } from 'node:fs';
import { WavEncoder } from '@drumhead/elements';
import { encodeFile } from './files.js';
import { streamOf } from './signals.js';

export async function saveWav(path, samples, format) {
  writeFileSync(path, (await encodeFile(new WavEncoder(), streamOf(samples, format))).bytes);
}
