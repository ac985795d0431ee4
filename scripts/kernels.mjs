// Compiles the SIMD kernels, and embeds them in modules so that there is no asset to find at run time.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

/** Each entry point in `assembly/`, and the folder in `src/` that loads it. A codec's kernels load only with it. */
const MODULES = {
  'index.ts': 'dsp',
  'aac/index.ts': 'codecs/aac',
  'celt/index.ts': 'codecs/opus',
  'flac/index.ts': 'codecs/flac',
  'mp3/index.ts': 'codecs/mp3',
  'vorbis/index.ts': 'codecs/vorbis',
  'vocoder/index.ts': 'dsp/vocoder',
};
// At -O3 the optimiser folds the loops for each kind of sample back into one, which is three times slower.
const FLAGS = ['-O2', '--noAssert', '--enable', 'simd', '--runtime', 'stub'];
/** Those that work on the main module's blocks, and so must have no static data. */
const SHARING_MEMORY = ['vocoder/index.ts'];

for (const [entry, folder] of Object.entries(MODULES)) {
  const flags = SHARING_MEMORY.includes(entry) ? [...FLAGS, '--importMemory'] : FLAGS;
  let binary;
  const { error, stderr } = await asc.main(
    [`packages/elements/assembly/${entry}`, '--outFile', 'kernels.wasm', ...flags],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`The kernels did not compile.\n${stderr}`);

  const target = `packages/elements/src/${folder}/kernels.generated.ts`;
  const source = `export const KERNELS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`;
  mkdirSync(`packages/elements/src/${folder}`, { recursive: true });
  // Left untouched if it is the same, so that tsc has nothing to rebuild.
  if (!existsSync(target) || readFileSync(target, 'utf8') !== source) writeFileSync(target, source);
}
