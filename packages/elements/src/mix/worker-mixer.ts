// A MixerBin imports this only when it is given threads, so that nobody else pays for loading their support.

import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { type OnWorker, onWorker } from '@drumhead/core/worker';
import type { MixerSettings } from './options.js';
import { TreeMixer } from './tree-mixer.js';

/** Found by the package's name, which holds wherever a bundler puts this module. */
const index = pathToFileURL(createRequire(import.meta.url).resolve('@drumhead/elements'));
const module = new URL('./mix/tree-mixer-main.js', index);

export const mixerOnWorker = (options: MixerSettings, thread: string): OnWorker<TreeMixer> =>
  onWorker(TreeMixer, { module, options, thread });
