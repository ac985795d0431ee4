// What a thread that runs records does with the messages of the main thread.

import type { MessagePort } from 'node:worker_threads';
import { type Failure, failureOf } from '../../errors.js';
import { watchEventLoop } from '../../monitor/event-loop.js';
import type { FromRecord, FromThread, ToRecord, ToThread } from './messages.js';
import { Recording } from './recording.js';

function runRecord({ port, ...settings }: ToThread): void {
  const tell = (news: FromRecord) => port.postMessage(news, news.type === 'read' ? [news.port] : []);
  const recording = new Recording(settings, tell);
  let fault: Failure | undefined;
  const obey = (message: ToRecord) => {
    try {
      if (message.type === 'play') recording.play(message.sound, message.controls);
      else if (message.type === 'control') recording.control(message.sound, message.controls);
      else if (message.type === 'sendAudio') recording.sendsAudio = message.wanted;
      else if (message.type === 'ping') tell({ type: 'pong' });
      else recording.finish();
    } catch (error) {
      // Thrown from here, it would end the thread with all of its records.
      fault ??= failureOf(error);
      recording.finish();
    }
  };
  port.on('message', (message: ToRecord) =>
    message.type === 'sendAudio' ? obey(message) : recording.whenCaughtUp(() => obey(message)),
  );
  recording.start({ logger: { warn: (message) => tell({ type: 'warning', message }) } }).done.then(
    () => tell({ type: 'ended', failure: fault }),
    (error) => tell({ type: 'ended', failure: failureOf(error) }),
  );
}

/** Runs the records that are sent to this port. */
export function hostRecords(port: MessagePort): void {
  const report = (delaySeconds: number) => port.postMessage({ delaySeconds } satisfies FromThread);
  port.on('message', runRecord).on('close', watchEventLoop(report));
  report(0);
}
