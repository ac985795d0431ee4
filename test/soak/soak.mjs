// Looks for leaks and for limits that only long runs meet. It needs the build, Linux, ffprobe and 5 GB of disk.
// node --expose-gc test/soak/soak.mjs [--short]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import { soakLiveMixer } from './live-mixer.mjs';
import { soakLongWav } from './long-wav.mjs';
import { soakPipelines } from './pipelines.mjs';

const FULL = { joins: 100_000, pipelines: 10_000, wavBytes: 4.1 * 2 ** 30 };
const SHORT = { joins: 10_000, pipelines: 300, wavBytes: 2 ** 25 };

const { values } = parseArgs({ options: { short: { type: 'boolean' } } });
const { joins, pipelines, wavBytes } = values.short ? SHORT : FULL;

const folder = mkdtempSync(`${tmpdir()}/drumhead-soak-`);
process.on('exit', () => rmSync(folder, { recursive: true }));
// By default a signal skips the line above, and would leave gigabytes behind.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

await soakLiveMixer(joins);
await soakPipelines(pipelines, folder);
await soakLongWav(wavBytes, folder);
