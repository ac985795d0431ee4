import { latin1 } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { FlacStream } from './flac-stream.js';
import type { LogicalStream } from './logical-stream.js';
import { OpusStream } from './opus-stream.js';
import { nextPage, PacketJoiner, type Page, takePage } from './pages.js';
import { VorbisStream } from './vorbis-stream.js';

const CODECS = { '\x01vorbis': VorbisStream, OpusHead: OpusStream, '\x7fFLAC': FlacStream };
const OTHERS = { 'Speex ': 'Speex audio', '\x80theora': 'Theora video with no audio' };

const lookUp = <Value>(table: Record<string, Value>, head: Uint8Array) =>
  Object.entries(table).find(([signature]) => latin1(head, 0, signature.length) === signature)?.[1];

interface Chosen {
  readonly stream: LogicalStream;
  readonly packets: PacketJoiner;
  /** Its latest page. */
  page: Page;
  /** Whether any page has had a position past the headers. */
  hasAudio: boolean;
}

/** Of streams that run side by side it reads the first that is audio. Those that follow each other are all read. */
export async function* readOgg(file: Decoding): Decoded {
  const { reader } = file;
  let chosen: Chosen | undefined;
  let other: string | undefined;
  /** Frames that have been counted, and not yet yielded. */
  let counted = 0;
  const takeCounted = () => {
    const frames = counted > 0 ? [counted] : [];
    counted = 0;
    return frames;
  };
  const start = reader.position;
  let [end, lost] = [start, 0];
  try {
    for (;;) {
      let page = takePage(reader);
      if (!page) yield* takeCounted();
      page ??= await nextPage(reader);
      if (!page) break;
      lost += reader.position - page.bytes.length - end;
      end = reader.position;
      if (page.first && !chosen?.page.first) {
        const [head = new Uint8Array(0)] = new PacketJoiner().push(page, false);
        const Codec = lookUp<new (file: Decoding, head: Uint8Array) => LogicalStream>(CODECS, head);
        other ??= lookUp(OTHERS, head);
        if (!Codec) continue;
        const stream = new Codec(file, head);
        if (chosen) yield* chosen.stream.finish();
        chosen?.stream.close();
        chosen = { stream, packets: new PacketJoiner(), page, hasAudio: false };
      }
      if (page.serial !== chosen?.page.serial || (page.first && page !== chosen.page)) continue;
      const afterGap = !page.first && page.sequence !== chosen.page.sequence + 1;
      const fate = file.keepGaps && chosen.stream instanceof OpusStream ? 'silent' : 'left out';
      if (afterGap)
        file.warn(
          'DAMAGED',
          `is damaged before byte ${file.reader.position}, and what cannot be read there is ${fate}.`,
        );
      chosen.page = page;
      chosen.hasAudio ||= page.granule > 0;
      const audio = chosen.stream.push(page, chosen.packets.push(page, afterGap), file.unwanted - counted, afterGap);
      if (typeof audio !== 'number') {
        yield* takeCounted();
        yield* audio;
        continue;
      }
      counted += audio;
      const later = chosen.stream.mayJump && (await chosen.stream.jump?.(page, file.unwanted - counted));
      if (later) {
        counted += later.granule - page.granule;
        [chosen.page, end] = [later, reader.position];
        chosen.packets.push(later, true);
      }
    }
    if (!chosen) throw other ? file.unsupported(other) : file.damaged('has no Ogg page that starts an audio stream');
    file.refuseIfMostlyLost(lost, end - start);
    const { last } = chosen.page;
    if (!last && !chosen.hasAudio) throw file.damaged(`ends at byte ${file.reader.position}, before its audio`);
    yield* chosen.stream.finish();
    if (!last) file.warn('TRUNCATED', 'is cut short: its stream has no last page.');
  } finally {
    chosen?.stream.close();
  }
}
