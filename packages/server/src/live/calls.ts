// The calls of the gRPC services, each a thin translation to the studio.

import {
  type handleClientStreamingCall,
  type handleServerStreamingCall,
  type handleUnaryCall,
  type StatusObject,
  status,
} from '@grpc/grpc-js';
import { type Failure, failureOf, quoted } from '../errors.js';
import type { Monitor } from '../monitor/monitor.js';
import type { SoundEvent } from './events.js';
import type { ServeSettings } from './options.js';
import type { RecordNews, RecordSummary } from './reports.js';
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

/** Logs and counts a call or an event that is refused. */
export function noteRefusal(monitor: Monitor, request: string, { code, message }: Failure, id?: string): void {
  const subject = id === undefined ? request : `${request} for record ${quoted(id)}`;
  monitor.count('refusals');
  monitor.warn('request.refused', `${subject} is refused: ${message}`, { request, record: id?.slice(0, 256), code });
}

/** A `Stop` or a `Listen` that fails otherwise passes on the failure of its record, which has its own line in the log. */
const isRefusal = (request: string, { code }: Failure) =>
  request === 'Start' || code === 'UNKNOWN_RECORD' || code === 'LIMIT_REACHED';

function statusOfCall(monitor: Monitor, request: string, id: string, error: unknown): Partial<StatusObject> {
  const failure = failureOf(error);
  if (isRefusal(request, failure)) noteRefusal(monitor, request, failure, id);
  return statusOf(failure);
}

const unary =
  (monitor: Monitor, name: string, work: (id: string) => Promise<string>): handleUnaryCall<Request, Reply> =>
  ({ request }, reply) => {
    const id = request.id ?? request.recordId ?? '';
    work(id).then(
      (Message) => reply(null, { Message }),
      (error) => reply(statusOfCall(monitor, name, id, error)),
    );
  };

/** No event ends the call. Its status is that of the earliest event that was refused, or whose sound failed to load. */
const streamEvents =
  (studio: Studio, { monitor, compat }: ServeSettings): handleClientStreamingCall<SoundEvent, Reply> =>
  async (call, reply) => {
    const loading = new Set<Promise<unknown>>();
    const counts = { applied: 0, ignored: 0, refused: 0 };
    let earliest: (Failure & { readonly index: number })[] = [];
    const note = (failure: Failure, index: number) => {
      earliest = [...earliest, { ...failure, index }].sort((a, b) => a.index - b.index).slice(0, MOST_FAILURES_SHOWN);
      counts.refused++;
    };
    const apply = async (event: SoundEvent, index: number) => {
      try {
        const { ignored, failure } = await studio.apply(event);
        if (!failure) return void counts[ignored ? 'ignored' : 'applied']++;
        const noted: Promise<unknown> = failure
          .then((found) => (found ? note(found, index) : counts.applied++))
          .finally(() => loading.delete(noted));
        loading.add(noted);
      } catch (error) {
        noteRefusal(monitor, String(event.type), failureOf(error), event.recordId);
        note(failureOf(error), index);
      }
    };
    try {
      let index = 0;
      for await (const event of call.iterator({ destroyOnReturn: false })) await apply(event, index++);
    } catch (error) {
      return reply(statusOf(failureOf(error)));
    }
    await Promise.all(loading);
    const { applied, ignored, refused } = counts;
    if (refused > 0 && !compat)
      reply(statusOf({ code: earliest[0].code, message: earliest.map(({ message }) => message).join(' ') }));
    else reply(null, { Message: `${applied} applied, ${ignored} ignored${refused > 0 ? `, ${refused} refused` : ''}` });
  };

const listen =
  (studio: Studio, monitor: Monitor): handleServerStreamingCall<Request, RecordNews> =>
  (call) => {
    const [id, left] = [call.request.recordId ?? '', new AbortController()];
    call.on('cancelled', () => left.abort());
    const send = (news: RecordNews) =>
      call.writableLength < MOST_WAITING_BLOCKS * ('audio' in news ? 1 : 2) && call.write(news);
    studio.listen(id, send, left.signal).then(
      () => call.end(),
      (error) => call.emit('error', statusOfCall(monitor, 'Listen', id, error)),
    );
  };

const list =
  (studio: Studio): handleUnaryCall<unknown, { records: RecordSummary[] }> =>
  async (_call, reply) =>
    reply(null, { records: await studio.list() });

/** The handlers of each service, by its full name. */
export function servicesOf(studio: Studio, settings: ServeSettings) {
  const { monitor } = settings;
  const eventStream = {
    Start: unary(monitor, 'Start', (id) => studio.start(id)),
    Stop: unary(monitor, 'Stop', (id) => studio.stop(id)),
    StreamEvents: streamEvents(studio, settings),
  };
  return {
    'events.EventStream': eventStream,
    'liveaudiomixer.EventStream': eventStream,
    'drumhead.v1.Records': { Listen: listen(studio, monitor), List: list(studio) },
  };
}
