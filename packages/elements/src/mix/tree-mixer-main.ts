// What the worker threads of a MixerBin import. It is far less to load than the whole package.
export { TreeMixer } from './tree-mixer.js';
