// The main input gets its data and an EndOfSegment, and its end only once all has gone quiet. Output that the end then
// brings is not always audio that was held back: an echo rings on, and padding is added. So it counts as held only if
// it depends on the last frames of the input, and either those have not been heard before, or the output is no longer
// than the input. An element that holds nothing need not know the event, nor pass it on.
//
// An element that treats the event like any unknown one may never be meant to meet it. It fails only if the test has
// asked for `segments`, and otherwise gets a warning.

import { EndOfSegment, type StreamEvent, Time } from '@drumhead/core';
import { layoutOf } from '../../audio.js';
import type { TestingSink } from '../../elements/sinks.js';
import { joinBytes } from '../../harness.js';
import type { Buffers } from '../feeder.js';
import { activeResources, waitForResources } from '../resources.js';
import { type Check, feedOne, firstDifference, subjectTo, type Trial } from '../trial.js';
import type { LinkedInput } from '../wiring.js';

const FIX = 'When EndOfSegment.is(event), handleEvent should send what is held, and then call super.handleEvent.';
const HELD = `It holds audio back after an EndOfSegment, so the end of one reply is played at the start of the next. ${FIX}`;
const OUT_OF_ORDER = `It sends what it holds at an EndOfSegment, but does not pass the event on behind that. ${FIX}`;
const CHOICE =
  "To make this a failure, give elementContract { segments: true }. To allow it, give { skip: ['segment'] }.";

const UNKNOWN_EVENT: StreamEvent = { type: 'unknownToTheElement' };

/** How much virtual time passes before the element counts as quiet. */
const QUIET_TIME = Time.seconds(10);

/** What one output was sent before the end of the input, and after it. */
interface Heard {
  readonly before: Uint8Array;
  readonly after: Uint8Array;
  /** How many bytes came ahead of the `EndOfSegment`, if that came. */
  readonly eventAt: number | undefined;
  /** The duration of all of it, less a frame for rounding. It is NaN for anything but raw audio. */
  readonly seconds: number;
}

/** What each output was sent, or why the event made the element fail. It is empty where nothing can be concluded. */
interface Run {
  readonly heard: readonly (Heard | undefined)[];
  readonly failure?: string;
}

/** Checks that an `EndOfSegment` on the main input brings out the audio that the element holds. */
export const segment: Check = async (trial, { segments, name }) => {
  const { inputs, outputs, mainInput } = trial.wiring;
  const [input] = subjectTo('segment', inputs.length === 1 ? inputs : mainInput ? [mainInput] : []);
  const layout = layoutOf(input?.sample.streamFormat);
  const otherTail = input?.sample.withOtherTail();
  if (trial.guessed || !layout || !otherTail || outputs.length === 0) return undefined;
  const inputSeconds = otherTail[0].payload.length / (layout.sampleBytes * layout.channels * layout.sampleRate);
  const runWith = (event: StreamEvent) => listen(trial, input, input.sample.inPieces(1), event);

  async function holdsAudio({ before, after, seconds }: Heard, at: number): Promise<boolean> {
    const other = after.length > 0 && (await listen(trial, input, otherTail ?? [], EndOfSegment())).heard[at];
    if (!other || firstDifference(after, other.after) === undefined) return false;
    return seconds <= inputSeconds || firstDifference(before, other.before) === undefined;
  }

  const usual = await runWith(EndOfSegment());
  if (usual.failure) return segments || !(await runWith(UNKNOWN_EVENT)).failure ? usual.failure : undefined;
  for (const output of subjectTo('segment', outputs)) {
    const at = outputs.indexOf(output);
    const heard = usual.heard[at];
    if (!heard || Number.isNaN(heard.seconds)) continue;
    const holds = await holdsAudio(heard, at);
    if (!holds && heard.eventAt === heard.before.length) continue;
    const unaware = (await runWith(UNKNOWN_EVENT)).heard[at];
    const knowsEvent = unaware !== undefined && unaware.before.length < heard.before.length;
    const problem = trial.about([input, output], holds ? HELD : OUT_OF_ORDER);
    if (knowsEvent || (holds && segments)) return problem;
    if (holds) console.warn(`elementContract: ${name}: ${problem} ${CHOICE}`);
  }
  return undefined;
};

const bytesOf = ({ buffers }: TestingSink<unknown>) => joinBytes(buffers.map(({ payload }) => payload));

/** Nothing can be concluded if work was still under way at the end, or if the pause made the element fail. */
function listen(trial: Trial, input: LinkedInput, buffers: Buffers, event: StreamEvent): Promise<Run> {
  let isHandlingEvent = false;
  const run = trial.stage({}, async ({ pipeline, feeders, sinks, push, finish }) => {
    const feeder = feeders[trial.wiring.inputs.indexOf(input)];
    await pipeline.runUntilIdle();
    const resources = await activeResources();
    push(feedOne(input, buffers));
    for (const other of feeders) if (other !== feeder) other.end();
    await pipeline.runUntilIdle();
    isHandlingEvent = true;
    feeder.source.output.sendEvent(event);
    await pipeline.runUntilIdle();
    isHandlingEvent = false;
    await pipeline.advance(QUIET_TIME);
    await waitForResources(resources);
    await pipeline.runUntilIdle();
    const early = sinks.map((sink) => bytesOf(sink).length);
    feeder.end();
    await pipeline.runUntilIdle();
    const wasBusy = pipeline.pipeline.holds().some(({ reason }) => reason === 'backgroundWork');
    await finish();
    return { heard: wasBusy ? [] : sinks.map((sink, at) => heardBy(sink, early[at])) };
  });
  return run.catch(({ message }: Error) => ({ heard: [], ...(isHandlingEvent && { failure: message }) }));
}

function heardBy(sink: TestingSink<unknown>, earlyBytes: number): Heard {
  const [bytes, layout] = [bytesOf(sink), layoutOf(sink.input.streamFormat)];
  const index = sink.log.findIndex((entry) => entry.kind === 'event' && EndOfSegment.is(entry.event));
  const ahead = sink.log.slice(0, index).flatMap((entry) => (entry.kind === 'buffer' ? [entry.buffer.payload] : []));
  return {
    before: bytes.subarray(0, earlyBytes),
    after: bytes.subarray(earlyBytes),
    eventAt: index < 0 ? undefined : joinBytes(ahead).length,
    seconds: layout ? (bytes.length / (layout.sampleBytes * layout.channels) - 1) / layout.sampleRate : Number.NaN,
  };
}
