import { link, Pipeline } from '@drumhead/core';
import { LiveAudioMixer } from '@drumhead/elements';
import { TestingSink } from '@drumhead/testing';
import { ms, PUSH, source, start } from '../../core/test/support.js';
import { encode, formatOf, heardBy } from './signals.js';

/** At this rate a frame is a millisecond. */
export const SLOW = formatOf('s16le', 1000);
export const bytesOf = (steps) =>
  encode(
    steps.map((step) => step / 32_768),
    's16le',
  );
export const stepsOf = (sink) =>
  sink.buffers.length > 0 ? Array.from(heardBy(sink), (sample) => sample * 32_768) : [];

/** Samples as runs: "3×7" is three of 7, and "1..4" counts up. */
export function runsOf(steps) {
  const runs = [];
  for (let at = 0, end = 1; at < steps.length; at = end++) {
    const rise = steps[at] !== 0 && steps[at + 1] === steps[at] + 1 ? 1 : 0;
    while (steps[end] === steps[end - 1] + rise) end++;
    runs.push(rise ? `${steps[at]}..${steps[end - 1]}` : `${end - at}×${steps[at]}`);
  }
  return runs.join(' ');
}

/** Keeps hold of its virtual time, so that a test can move that on while nothing runs. */
class StallingPipeline extends Pipeline {
  start(options) {
    this.time = options.timeSource;
    return super.start(options);
  }
}

/** A live mixer on virtual time, with ways to link inputs to it and to hear it. */
export async function liveMix(options = {}, feeds = {}, sink = new TestingSink()) {
  const mixer = new LiveAudioMixer({ streamFormat: SLOW, latency: ms(40), ...options });
  const linkTo = (id, feed, inputOptions, props) =>
    link(feed)
      .viaIn('input', { id, options: inputOptions, ...props })
      .to(mixer);
  const own = new StallingPipeline();
  own.spec([
    link('mixer', mixer).to('sink', sink),
    Object.entries(feeds).map(([id, feed]) => linkTo(id, ...[feed].flat())),
  ]);
  const pipeline = await start(own);
  return {
    mixer,
    sink,
    pipeline,
    heard: () => runsOf(stepsOf(sink)),
    advance: (milliseconds) => pipeline.advance(ms(milliseconds)),
    /** Time passes as in a blocked event loop: no timer fires until the next `advance`. */
    stall: (milliseconds) => own.time.moveTo(own.time.now() + ms(milliseconds)),
    told: (type) => pipeline.events.map(({ notification }) => notification).filter((each) => each?.type === type),
    async join(...args) {
      pipeline.spec(linkTo(...args));
      await pipeline.runUntilIdle();
    },
  };
}

/** A real-time source that pushes, every 20 ms, the `[steps, pts]` that `packetsAt(tick)` returns. */
export function caller(packetsAt, streamFormat = SLOW) {
  let tick = 0;
  return source(PUSH, {
    handlePlaying() {
      this.output.sendFormat(streamFormat);
      this.startTimer('packet', ms(20));
    },
    handleTick() {
      for (const [steps, pts] of packetsAt(tick++))
        this.output.send({ payload: bytesOf(steps), pts: pts === undefined ? pts : ms(pts) });
    },
  });
}

/** The milliseconds in all of these notifications. */
export const totalOf = (notifications) => notifications.reduce((sum, { duration }) => sum + Number(duration) / 1e6, 0);

/** A source that pushes what the test has it `say`, with a timestamp in milliseconds or none. */
export function talker(streamFormat = SLOW) {
  const feed = source(PUSH, {
    handlePlaying() {
      this.output.sendFormat(streamFormat);
    },
  });
  feed.say = (steps, pts) => feed.output.send({ payload: bytesOf(steps), pts: pts === undefined ? pts : ms(pts) });
  return feed;
}
