import { latin1 } from '../byte-reader.js';
import type { Decoded, Decoding } from '../decoding.js';
import { FlacStream } from './flac-stream.js';
import type { LogicalStream } from './logical-stream.js';
import { OpusStream } from './opus-stream.js';
import { PacketJoiner, type Page, readPages } from './pages.js';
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
}

/** Of streams that run side by side it reads the first that is audio. Those that follow each other are all read. */
export async function* readOgg(file: Decoding): Decoded {
  let chosen: Chosen | undefined;
  let other: string | undefined;
  try {
    for await (const page of readPages(file)) {
      if (page.first && !chosen?.page.first) {
        const [head = new Uint8Array(0)] = new PacketJoiner().push(page, false);
        const Codec = lookUp<new (file: Decoding, head: Uint8Array) => LogicalStream>(CODECS, head);
        other ??= lookUp(OTHERS, head);
        if (!Codec) continue;
        const stream = new Codec(file, head);
        if (chosen) yield* chosen.stream.finish();
        chosen?.stream.close();
        chosen = { stream, packets: new PacketJoiner(), page };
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
      yield* chosen.stream.push(page, chosen.packets.push(page, afterGap), afterGap);
    }
    if (!chosen) throw other ? file.unsupported(other) : file.damaged('has no Ogg page that starts an audio stream');
    const { last, granule } = chosen.page;
    if (!last && granule <= 0) throw file.damaged(`ends at byte ${file.reader.position}, before its audio`);
    yield* chosen.stream.finish();
    if (!last) file.warn('TRUNCATED', 'is cut short: its stream has no last page.');
  } finally {
    chosen?.stream.close();
  }
}
