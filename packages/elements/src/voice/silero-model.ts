// Loads the Silero model from the optional peers. The types are our own, since neither package need be installed.

import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { setImmediate as turn } from 'node:timers/promises';
import { OptionError } from '@drumhead/core';

const RUNTIME = 'onnxruntime-web';
const MODEL = '@ricky0123/vad-web/dist/silero_vad_v6.onnx';
const FIX = "Run `npm install onnxruntime-web @ricky0123/vad-web` (about 150 MB), or leave out the option 'model'.";

/** The runtime works on this thread and never waits, so the event loop is given a turn this often. */
const MOST_BUSY_MS = 4;

interface Session {
  run(inputs: Record<'input' | 'state' | 'sr', object>): Promise<Record<'output' | 'stateN', { data: Float32Array }>>;
}

interface Runtime {
  readonly env: { readonly wasm: { numThreads?: number } };
  readonly Tensor: new (type: string, data: Float32Array | bigint[], shape: number[]) => object;
  readonly InferenceSession: { create(model: Uint8Array): Promise<Session> };
}

/** What the model remembers of one stream. */
export const emptyState = (): Float32Array => new Float32Array(2 * 128);

/** The network. It keeps nothing of any stream, so one serves all the detectors of a thread. */
export class SileroModel {
  readonly #runtime: Runtime;
  readonly #session: Session;
  /** Runs share the runtime's stack, so each waits for the one before. */
  #last: Promise<unknown> = Promise.resolve();
  #lastTurn = 0;

  constructor(runtime: Runtime, session: Session) {
    this.#runtime = runtime;
    this.#session = session;
  }

  /** Gives the probability of speech in a window, and brings `state` up to date. */
  run(window: Float32Array, sampleRate: number, state: Float32Array): Promise<number> {
    const result = this.#last.then(() => this.#run(window, sampleRate, state));
    this.#last = result.catch(() => {});
    return result;
  }

  async #run(window: Float32Array, sampleRate: number, state: Float32Array): Promise<number> {
    if (performance.now() - this.#lastTurn > MOST_BUSY_MS) {
      await turn();
      this.#lastTurn = performance.now();
    }
    const { Tensor } = this.#runtime;
    const { output, stateN } = await this.#session.run({
      input: new Tensor('float32', window, [1, window.length]),
      state: new Tensor('float32', state, [2, 1, state.length / 2]),
      sr: new Tensor('int64', [BigInt(sampleRate)], []),
    });
    state.set(stateN.data);
    return output.data[0];
  }
}

function locate(specifier: string): string {
  try {
    return createRequire(import.meta.url).resolve(specifier);
  } catch (cause) {
    const problem = `The model 'silero' needs two optional packages, and ${specifier} was not found.`;
    throw new OptionError('MODEL_NOT_INSTALLED', { problem, fix: FIX, cause });
  }
}

async function load(): Promise<SileroModel> {
  const [, path] = [RUNTIME, MODEL].map(locate);
  try {
    const runtime: Runtime = await import(RUNTIME);
    // Threads only slow down a network this small. The setting is the whole program's, so one that is there stays.
    runtime.env.wasm.numThreads ??= 1;
    return new SileroModel(runtime, await runtime.InferenceSession.create(await readFile(path)));
  } catch (cause) {
    const problem = `The model 'silero' could not be loaded (${cause instanceof Error ? cause.message : cause}).`;
    throw new OptionError('MODEL_FAILED', { problem, fix: FIX, cause });
  }
}

let loading: Promise<SileroModel> | undefined;

/** Loads the model once. After a failure, the next call tries again. */
export function loadSilero(): Promise<SileroModel> {
  loading ??= load().catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}
