// Each point runs the element in its own way, and returns what is wrong, if anything. A crash is wrong as well.

import { DrumheadError } from '@drumhead/core';
import { layoutOf } from '../audio.js';
import { hasPad, joinBytes, SUBJECT } from '../harness.js';
import { nextTurn } from '../real-time.js';
import type { Trial } from './trial.js';

type Check = (trial: Trial) => Promise<string | undefined>;

function firstDifference(a: Uint8Array, b: Uint8Array): number | undefined {
  const index = a.findIndex((byte, at) => byte !== b[at]);
  return index >= 0 ? index : a.length === b.length ? undefined : a.length;
}

const demand: Check = (trial) => {
  const pieces = trial.sample?.inPieces(256) ?? [];
  return trial.midStream(pieces, false, ({ pipeline }) => {
    const { links } = pipeline.stats();
    const output = links.find(({ to }) => to.endsWith('/sink.input'));
    if (!output || output.mode === 'push') return undefined;
    const sent = `It sent ${output.queuedBuffers} buffers to a sink that had room for one and took none`;
    if (!trial.sample) {
      // A source that counts bytes may fill its demand with several small buffers.
      const beforeLast = output.queuedBytes * (1 - 1 / output.queuedBuffers);
      const excessive = output.queuedBuffers > 1 && (output.unit === 'buffers' || beforeLast >= 1500);
      return excessive ? `${sent}. Send no more than handleDemand asks for.` : undefined;
    }
    const taken = links.find(({ to }) => to.includes(`/${SUBJECT}`))?.movedBuffers;
    const excessive = taken === pieces.length && taken > 3 && output.queuedBuffers > Math.max(taken / 4, 2);
    return excessive ? `${sent}, and went on to take all its input. Demand only from handleDemand.` : undefined;
  });
};

const ending: Check = async (trial) => {
  if (!trial.sample) return undefined;
  try {
    await trial.run([]);
  } catch (error) {
    // An element may refuse an empty stream, with an error of its own.
    if (!(error instanceof DrumheadError) || error.code === 'COMPONENT_CRASHED') throw error;
  }
  return undefined;
};

const tail: Check = async (trial) => {
  const changed = trial.sample?.withOtherTail();
  if (!changed || !hasPad(trial.create(), 'output')) return undefined;
  const usual = await trial.run(trial.sample?.inPieces(1));
  const other = await trial.run(changed).catch(() => undefined);
  if (!other || firstDifference(usual.payload, other.payload) !== undefined) return undefined;
  return 'The last frames of the input make no difference to the output. Send what is held from handleEndOfStream.';
};

const flush: Check = async (trial) => {
  const { sample } = trial;
  if (!sample || !layoutOf(sample.streamFormat)) return undefined;
  const pieces = sample.inPieces(8);
  return trial.midStream(pieces.slice(0, 4), true, async ({ pipeline, sink, upstream }) => {
    const element = pipeline.child(SUBJECT);
    upstream()?.flush();
    upstream()?.send(pieces.slice(4));
    upstream()?.end();
    await pipeline.runUntilDone();
    // Where inputs are merged, what is queued downstream belongs to the others too. In a file, it cannot be missed.
    const mustPassOn = layoutOf(sink.input.streamFormat) && !(Symbol.iterator in Reflect.get(element, 'input'));
    if (!mustPassOn || sink.log.some(({ kind }) => kind === 'flush')) return undefined;
    return 'A flush did not get past it. After discarding what it holds, handleFlush should call this.output.flush().';
  });
};

const cleanup: Check = async (trial) => {
  const terminate = () =>
    trial.midStream(trial.sample?.inPieces(8).slice(0, 4) ?? [], false, async ({ pipeline }) => {
      if ((await pipeline.terminate({ force: true })).timedOut) return 'It did not terminate when asked.';
      const warnings = pipeline.events.flatMap((event) => (event.type === 'warning' ? [event] : []));
      return warnings.find(({ code }) => code.startsWith('CLEANUP_'))?.message;
    });
  const handles = async () => {
    await nextTurn();
    return globalThis.process?.getActiveResourcesInfo?.() ?? [];
  };
  // The test runner's own timers come and go, but a leak grows with every run.
  const counts = [await handles()];
  for (let run = 0; run < 4; run++) {
    const problem = await terminate();
    if (problem) return problem;
    counts.push(await handles());
  }
  const count = (run: number, kind: string) => counts[run].filter((each) => each === kind).length;
  const leaked = counts[4].find((kind) => count(4, kind) - count(0, kind) >= 3 && count(4, kind) > count(2, kind));
  return leaked && `Each run leaves a ${leaked} behind. Register its release with this.resourceGuard.`;
};

const payloads: Check = async (trial) => {
  const given = trial.sample?.whole() ?? [];
  const bytes = () => joinBytes(given.map(({ payload }) => payload));
  const before = bytes();
  await trial.run(given);
  const at = firstDifference(before, bytes());
  return at === undefined
    ? undefined
    : `It wrote to its input, at byte ${at}. Others may share that payload: write to a copy.`;
};

const cuts: Check = async (trial) => {
  if (!trial.sample?.cuttable) return undefined;
  const usual = (await trial.run()).payload;
  for (const [how, buffers] of trial.sample.awkwardCuts()) {
    const { payload } = await trial.run(buffers);
    const at = firstDifference(usual, payload);
    if (at === undefined) continue;
    return `With the input cut ${how}, the output differs from byte ${at}, and has ${payload.length} bytes against ${usual.length}.`;
  }
  return undefined;
};

export const POINTS = {
  demand: ['respects demand', demand],
  ending: ['ends when its input does', ending],
  tail: ['sends what it holds at the end', tail],
  flush: ['handles a flush', flush],
  cleanup: ['cleans up', cleanup],
  payloads: ['leaves its input alone', payloads],
  cuts: ['gives the same output however its input is cut', cuts],
} as const;
