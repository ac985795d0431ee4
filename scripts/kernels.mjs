// Compiles the SIMD kernels, and embeds them in a module so that there is no asset to find at run time.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const TARGET = 'packages/elements/src/dsp/kernels.generated.ts';
// At -O3 the optimiser folds the loops for each kind of sample back into one, which is three times slower.
const FLAGS = ['-O2', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--initialMemory', '1'];

let binary;
const { error, stderr } = await asc.main(
  ['packages/elements/assembly/index.ts', '--outFile', 'kernels.wasm', ...FLAGS],
  {
    writeFile(_name, contents) {
      binary = contents;
    },
  },
);
if (error) throw new Error(`The kernels did not compile.\n${stderr}`);

const source = `export const KERNELS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`;
// Left untouched if it is the same, so that tsc has nothing to rebuild.
if (!existsSync(TARGET) || readFileSync(TARGET, 'utf8') !== source) writeFileSync(TARGET, source);
