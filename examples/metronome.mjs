// A source that runs on a timer, and that its parent pauses and resumes. It takes three seconds.
// node metronome.mjs
import { setTimeout as sleep } from 'node:timers/promises';
import { DebugSink, formatOf, link, Pipeline, Source, Time } from '@drumhead/core';

const BEAT = Time.milliseconds(200);

/** Counts beats. It keeps its own time, so it pushes them and waits for no demand. */
class Metronome extends Source {
  output = this.outputPad({ accepts: formatOf('beats'), flowControl: 'push' });
  #beats = 0;

  handlePlaying() {
    this.output.sendFormat({ type: 'beats' });
    this.startTimer('beat', BEAT);
  }

  handleTick() {
    this.output.send({ payload: ++this.#beats });
  }

  // An interval of null pauses a timer. It resumes from the present: the beats that it missed are not made up.
  handleParentNotification(notification) {
    this.setTimerInterval('beat', notification === 'pause' ? null : BEAT);
  }

  handleStopRequest() {
    this.stopTimer('beat');
    this.output.end();
  }
}

const handleBuffer = ({ payload }) => console.log(`Beat ${payload}`);
const pipeline = new Pipeline();
pipeline.spec(link('metronome', new Metronome()).to(new DebugSink({ handleBuffer })));
pipeline.start();

for (const notification of ['pause', 'resume']) {
  await sleep(900);
  pipeline.notifyChild('metronome', notification);
  await pipeline.whenIdle();
  console.log(`Told it to ${notification}`);
}
await sleep(900);
await pipeline.stop();
