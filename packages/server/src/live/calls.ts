// The calls of the gRPC services, each a thin translation to the studio.

import {
  type handleClientStreamingCall,
  type handleServerStreamingCall,
  type handleUnaryCall,
  type StatusObject,
  status,
} from '@grpc/grpc-js';
import { type Failure, failureOf } from '../errors.js';
import type { News } from './recording.js';
import type { SoundEvent } from './sound.js';
import type { Studio } from './studio.js';

interface Request {
  readonly id?: string;
  readonly recordId?: string;
}

interface Reply {
  readonly Message: string;
}

const STATUSES: Record<string, status> = {
  INVALID_REQUEST: status.INVALID_ARGUMENT,
  NOT_AUDIO: status.INVALID_ARGUMENT,
  UNSUPPORTED_AUDIO: status.INVALID_ARGUMENT,
  DAMAGED_AUDIO: status.INVALID_ARGUMENT,
  UNKNOWN_RECORD: status.NOT_FOUND,
  ASSET_NOT_FOUND: status.NOT_FOUND,
  RECORD_EXISTS: status.ALREADY_EXISTS,
  ASSET_FORBIDDEN: status.PERMISSION_DENIED,
  OUTSIDE_ROOT: status.PERMISSION_DENIED,
  LIMIT_REACHED: status.RESOURCE_EXHAUSTED,
  DISK_FULL: status.RESOURCE_EXHAUSTED,
  FETCH_TIMEOUT: status.DEADLINE_EXCEEDED,
  FETCH_FAILED: status.UNAVAILABLE,
  UPLOAD_FAILED: status.UNAVAILABLE,
  SHUTTING_DOWN: status.UNAVAILABLE,
};

/** A status has to fit in the headers. */
const MOST_FAILURES_SHOWN = 5;
/** A listener that is this many blocks behind, which is two seconds, misses those that follow. */
const MOST_WAITING_BLOCKS = 100;

const statusOf = ({ code, message }: Failure): Partial<StatusObject> => ({
  code: STATUSES[code] ?? status.INTERNAL,
  details: message,
});

const unary =
  (work: (id: string) => Promise<string>): handleUnaryCall<Request, Reply> =>
  ({ request }, reply) =>
    work(request.id ?? request.recordId ?? '').then(
      (Message) => reply(null, { Message }),
      (error) => reply(statusOf(failureOf(error))),
    );

/** A refusal ends the call at once. A sound that fails does not, and so is reported in the call's status at its end. */
const streamEvents =
  (studio: Studio): handleClientStreamingCall<SoundEvent, Reply> =>
  async (call, reply) => {
    const [failures, loading] = [[] as Failure[], new Set<Promise<unknown>>()];
    let [applied, ignored] = [0, 0];
    try {
      for await (const event of call.iterator({ destroyOnReturn: false })) {
        const outcome = await studio.apply(event);
        if (outcome.ignored) ignored++;
        else applied++;
        const noted = outcome.failure?.then((failure) => {
          if (noted) loading.delete(noted);
          if (failure && failures.length < MOST_FAILURES_SHOWN) failures.push(failure);
        });
        if (noted) loading.add(noted);
      }
      await Promise.all(loading);
      if (failures.length === 0) reply(null, { Message: `${applied} applied, ${ignored} ignored` });
      else reply(statusOf({ code: failures[0].code, message: failures.map(({ message }) => message).join(' ') }));
    } catch (error) {
      reply(statusOf(failureOf(error)));
    }
  };

const listen =
  (studio: Studio): handleServerStreamingCall<Request, News> =>
  (call) => {
    const left = new AbortController();
    call.on('cancelled', () => left.abort());
    const send = (news: News) =>
      call.writableLength < MOST_WAITING_BLOCKS * ('audio' in news ? 1 : 2) && call.write(news);
    studio.listen(call.request.recordId ?? '', send, left.signal).then(
      () => call.end(),
      (error) => call.emit('error', statusOf(failureOf(error))),
    );
  };

/** The handlers of each service, by its full name. */
export function servicesOf(studio: Studio) {
  const eventStream = {
    Start: unary((id) => studio.start(id)),
    Stop: unary((id) => studio.stop(id)),
    StreamEvents: streamEvents(studio),
  };
  return {
    'events.EventStream': eventStream,
    'liveaudiomixer.EventStream': eventStream,
    'drumhead.v1.Records': { Listen: listen(studio) },
  };
}
