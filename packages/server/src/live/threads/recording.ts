import { MessageChannel } from 'node:worker_threads';
import { type ChildExit, DebugFilter, type InputPad, link, type MediaBuffer, Pipeline, Time } from '@drumhead/core';
import {
  FileSink,
  framesToTime,
  LiveAudioMixer,
  type LiveMixerNotification,
  type LiveTrack,
  Player,
  type RawAudio,
  timeToFrames,
} from '@drumhead/elements';
import { failureOf } from '../../errors.js';
import { RECORD_FORMATS } from '../formats.js';
import { borrowAsset } from './asset-channel.js';
import { HoleFinder } from './hole-finder.js';
import { type Controls, type FromRecord, RECORD_SHAPE, type RecordSettings } from './messages.js';

const LATENCY = Time.milliseconds(100);
const BLOCK = Time.milliseconds(20);
/** A sound may take this long to start or to resume before its silence counts as a hole. */
const START_ALLOWANCE = Time.milliseconds(250);
const BLOCKS_BETWEEN_CHECKS = 5;
/** A mix that is no further behind the clock than this is on time. */
const USUAL_DELAY = LATENCY + 2n * BLOCK;
/** One that is this far behind is reported. */
const WORRYING_DELAY = Time.seconds(5);

const framesOf = (time: Time) => timeToFrames(time, RECORD_SHAPE);
const timeOf = (frames: number) => framesToTime(frames, RECORD_SHAPE);

/** The name of a sound's player, and of its input. */
const nameOf = (sound: number) => `sound ${sound}`;

interface Sound {
  readonly number: number;
  readonly player: Player;
  readonly holes: HoleFinder;
  /** Set once the asset has turned out to be audio. */
  track?: LiveTrack;
}

/** A record's mixer, which also tells its parent when an input has shown its format. */
class RecordMixer extends LiveAudioMixer {
  override handleStreamFormat(pad: InputPad, format: RawAudio): void {
    super.handleStreamFormat(pad, format);
    this.notifyParent({ type: 'loaded', id: pad.id });
  }
}

/** The audio of one record: a live mix that is written to a file, with a player in a crash group for each sound. */
export class Recording extends Pipeline {
  /** Whether anyone listens. */
  sendsAudio = false;
  readonly #maxDuration: Time;
  readonly #tell: (news: FromRecord) => void;
  readonly #mixer = new RecordMixer({
    streamFormat: { sampleFormat: 's16le', ...RECORD_SHAPE },
    latency: LATENCY,
    blockDuration: BLOCK,
  });
  readonly #sounds = new Map<string, Sound>();
  /** What has been asked for while the mix was behind, and where the mix has to be for it. */
  readonly #waiting: { readonly position: Time; readonly action: () => void }[] = [];
  #startedAt = 0n;
  #overloaded = false;
  #blocks = 0;
  #ending = false;

  constructor({ path, format, maxDuration }: RecordSettings, tell: (news: FromRecord) => void) {
    super({ name: 'record' });
    this.#maxDuration = maxDuration;
    this.#tell = tell;
    this.spec(
      link('mixer', this.#mixer)
        .to('tap', new DebugFilter({ handleBuffer: (block: MediaBuffer) => this.#handleBlock(block) }))
        .to('encoder', RECORD_FORMATS[format].encoder())
        .to('file', new FileSink({ path, atomic: false })),
    );
  }

  /**
   * Runs an action once the mix has caught up with the present, which is usually at once. Otherwise a stop that follows a
   * stall would cut off audio from before it was asked for.
   */
  whenCaughtUp(action: () => void): void {
    this.#waiting.push({ position: this.#elapsed - USUAL_DELAY, action });
    this.#runWaiting();
  }

  /** Adds a sound, which takes controls at once, also while its asset is on its way. */
  play(number: number, controls: Controls): void {
    if (this.#ending || this.signal.aborted) return;
    const name = nameOf(number);
    const player = new Player({ file: this.#openerFor(number), bufferDuration: BLOCK });
    const holes = new HoleFinder(({ at, frames }) =>
      this.#tell({ type: 'hole', sound: number, at: timeOf(at), length: timeOf(frames) }),
    );
    this.#sounds.set(name, { number, player, holes });
    this.control(number, { ...controls, positionSec: controls.positionSec || undefined });
    this.spec(link(name, player).viaIn('input', { id: name }).to(this.#mixer), { crashGroup: `group of ${name}` });
  }

  control(number: number, { state, loop, gainDb, positionSec }: Controls): void {
    const sound = this.#sounds.get(nameOf(number));
    if (!sound) return;
    const { player } = sound;
    if (loop !== undefined) player.loop = loop;
    if (positionSec !== undefined) player.seek(Time.seconds(positionSec));
    // A seek fades out and in, so a volume that comes with it needs no ramp.
    if (gainDb !== undefined) player.rampTo(gainDb, positionSec === undefined ? BLOCK : 0n);
    if (state === 'playing') player.resume();
    else if (state === 'paused') player.pause();
    else if (state === 'stopped') player.stop();
    this.#expectAudio(sound, player.state === 'playing');
  }

  /** Fades out what is playing, and finishes the file. */
  finish(): void {
    this.#ending = true;
    for (const sound of this.#sounds.values()) this.#expectAudio(sound, false);
    this.stop().catch(() => {}); // A failure is in `done`.
  }

  /** The present time of the record, by the clock. */
  get #elapsed(): Time {
    return this.now() - this.#startedAt;
  }

  #runWaiting(): void {
    while (this.#waiting.length > 0 && this.#waiting[0].position <= this.#mixer.position)
      this.#waiting.shift()?.action();
  }

  /** Asks the main thread for the asset at each reading, until that gives a file. */
  #openerFor(sound: number) {
    let path: string | undefined;
    return async (signal: AbortSignal) => {
      if (path !== undefined) return path;
      const { port1, port2 } = new MessageChannel();
      this.#tell({ type: 'read', sound, port: port2 });
      const source = await borrowAsset(port1, signal);
      if (typeof source === 'string') path = source;
      return source;
    };
  }

  /** What a sound does now is heard at the present time of the record, which the mixer reaches a latency later. */
  #expectAudio(sound: Sound, expected: boolean): void {
    if (expected === sound.holes.expecting) return;
    const now = this.#elapsed;
    this.#checkForHoles(sound);
    if (expected) sound.holes.expect(framesOf(now + START_ALLOWANCE));
    else sound.holes.rest(framesOf(now));
  }

  #checkForHoles({ holes, track }: Sound): void {
    holes.update(framesOf(this.#mixer.position), framesOf(track?.played ?? 0n));
  }

  #handleBlock({ payload, pts = 0n }: MediaBuffer): void {
    // A view would take all of its memory along.
    if (this.sendsAudio) this.#tell({ type: 'audio', samples: new Uint8Array(payload), frame: framesOf(pts) });
    this.#runWaiting();
    if (++this.#blocks % BLOCKS_BETWEEN_CHECKS !== 0) return;
    for (const sound of this.#sounds.values()) this.#checkForHoles(sound);
    this.#checkDelay();
  }

  /** It warns again only after it has caught up. */
  #checkDelay(): void {
    const delay = this.#elapsed - this.#mixer.position;
    if (delay <= USUAL_DELAY) this.#overloaded = false;
    if (delay < WORRYING_DELAY || this.#overloaded) return;
    this.#overloaded = true;
    const problem = `It is ${Time.asSeconds(delay).toFixed(1)} s behind, as its thread was held up or has too much to do.`;
    this.#tell({ type: 'warning', message: `${problem} Its events are late until it has caught up.` });
  }

  override handleChildPlaying(child: string): void {
    if (child !== 'mixer') return;
    this.#startedAt = this.now();
    this.startTimeout('limit', this.#maxDuration);
    this.#tell({ type: 'started' });
  }

  override handleTick(): void {
    this.whenCaughtUp(() => {
      if (this.#ending) return;
      this.#tell({ type: 'expired' });
      this.finish();
    });
  }

  override handleChildNotification(news: LiveMixerNotification | { type: 'loaded'; id: string }, child: string): void {
    const name = child === 'mixer' ? String(news.id) : child;
    const sound = this.#sounds.get(name);
    if (!sound) return;
    if (news.type === 'loaded') {
      if (this.#mixer.input.get(name)) sound.track = this.#mixer.track(name);
      this.#tell({ type: 'loaded', sound: sound.number });
    } else if (news.type === 'finished' && child !== 'mixer') {
      this.#expectAudio(sound, false);
      this.#tell({ type: 'played', sound: sound.number });
    } else if (news.type === 'finished' && sound.player.state === 'ended' && !this.#ending) {
      void this.removeChildren(sound.player);
    }
  }

  override handleChildTerminated(name: string, { error }: ChildExit): void {
    const sound = this.#sounds.get(name);
    if (!sound) return;
    this.#sounds.delete(name);
    // One that never loaded has its failure to explain its silence.
    if (sound.track) this.#expectAudio(sound, false);
    this.#tell({ type: 'gone', sound: sound.number, failure: error && failureOf(error) });
  }
}
