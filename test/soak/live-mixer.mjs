// One live mixer that plays throughout, on virtual time, while callers join it and go in every way that they can.
import assert from 'node:assert/strict';
import { DebugSink, link, Pipeline, Source, Time } from 'drumhead/core';
import { Gain, LiveAudioMixer, rawAudio, toBytes, toInt16 } from 'drumhead/elements';
import { assertFlat } from './gauge.mjs';

const BLOCK = Time.milliseconds(20);
const JOINS_PER_BLOCK = 5;
const FATES = ['ends', 'isDrained', 'isRemoved', 'crashes', 'crashesInSetup'];

const formatOf = (sampleRate, channels) => ({ type: 'rawAudio', sampleFormat: 's16le', sampleRate, channels });
const MIX_FORMAT = formatOf(16_000, 2);
const CALLER_FORMATS = [MIX_FORMAT, formatOf(8000, 1), formatOf(48_000, 1)];

/** A time source that moves only when it is told to. A testing pipeline has one, but also remembers every event. */
class SteppedTime {
  #now = 0n;
  #alarms = new Set();

  now() {
    return this.#now;
  }

  schedule(at, ring) {
    const alarm = { at, ring };
    this.#alarms.add(alarm);
    return () => this.#alarms.delete(alarm);
  }

  step(duration) {
    this.#now += duration;
    for (const alarm of [...this.#alarms]) if (alarm.at <= this.#now && this.#alarms.delete(alarm)) alarm.ring();
  }
}

/** Pushes some packets, and then meets its fate. */
class Caller extends Source {
  output = this.outputPad({ accepts: rawAudio(), flowControl: 'push' });

  constructor({ format, packets, fate }) {
    super();
    Object.assign(this, { format, packets, fate });
  }

  handleSetup() {
    if (this.fate === 'crashesInSetup') throw new Error('No answer');
  }

  handlePlaying() {
    this.output.sendFormat(this.format);
    this.startTimer('packet', BLOCK);
  }

  handleTick() {
    const { sampleRate, channels } = this.format;
    this.output.send({ payload: toBytes(new Int16Array((sampleRate / 50) * channels).fill(100)) });
    if (--this.packets > 0) return;
    if (this.fate === 'crashes') throw new Error('Cut off');
    this.stopTimer('packet');
    if (this.fate === 'ends') this.output.end();
    this.notifyParent(this.fate);
  }
}

class Conference extends Pipeline {
  counts = { joins: 0, leaves: 0, crashes: 0, blocks: 0, audibleBlocks: 0 };
  #mixer = new LiveAudioMixer({ streamFormat: MIX_FORMAT, latency: 2n * BLOCK });

  handleInit() {
    const handleBuffer = ({ payload }) => {
      this.counts.blocks++;
      if (toInt16(payload).some((sample) => sample !== 0)) this.counts.audibleBlocks++;
    };
    this.spec(link('mixer', this.#mixer).to(new DebugSink({ handleBuffer })));
  }

  /** No name or id is used twice. The lists have no common factor in their lengths, so every combination comes up. */
  join() {
    const id = this.counts.joins++;
    const pick = (list) => list[id % list.length];
    const caller = new Caller({
      format: pick(CALLER_FORMATS),
      packets: pick([1, 2, 3, 4, 6, 9, 14]),
      fate: pick(FATES),
    });
    const options = pick([{ pan: 0.5 }, { duckDb: -9 }]);
    const chain = link(`caller ${id}`, caller).to(new Gain({ gainDb: -3 }));
    this.spec(chain.viaIn('input', { id, options }).to(this.#mixer), { crashGroup: `group of caller ${id}` });
  }

  handleChildNotification(fate, child) {
    if (child === 'mixer') return;
    this.counts.leaves++;
    void this.removeChildren(`group of ${child}`, { drain: fate !== 'isRemoved' });
  }

  handleCrashGroupDown() {
    this.counts.crashes++;
  }
}

export async function soakLiveMixer(joins) {
  const timeSource = new SteppedTime();
  const conference = new Conference().start({ timeSource });
  const playBlock = async () => {
    timeSource.step(BLOCK);
    await conference.whenIdle();
  };
  await conference.whenIdle();

  await assertFlat('callers in one live mixer', joins, async (count) => {
    for (let joined = 1; joined <= count; joined++) {
      conference.join();
      if (joined % JOINS_PER_BLOCK === 0) await playBlock();
    }
    // Long enough for the last of them to go, so that each reading is of an empty room.
    for (let block = 0; block < 50; block++) await playBlock();
    assert.equal(conference.children.size, 2);
  });
  await conference.terminate();

  const { counts } = conference;
  console.log(counts);
  assert.deepEqual([counts.leaves, counts.crashes], [(3 / 5) * joins, (2 / 5) * joins]);
  assert(counts.audibleBlocks >= joins / JOINS_PER_BLOCK);
}
