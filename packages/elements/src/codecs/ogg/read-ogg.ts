import type { Decoded, Decoding } from '../decoding.js';
import { TrailingJunk } from '../trailing-junk.js';
import { chooseStream } from './choose-stream.js';
import type { LogicalStream } from './logical-stream.js';
import { OpusStream } from './opus-stream.js';
import { endsPacket, MOST_PAGE_BYTES, nextPage, PacketJoiner, type Page, takePage } from './pages.js';

/** More streams than this side by side are passed over. */
const MOST_STREAMS = 256;

/** Counted frames are yielded at least this often, so that a long file in memory does not hold the thread. */
const MOST_HELD_FRAMES = 2 ** 20;

interface Chosen {
  readonly stream: LogicalStream;
  readonly packets: PacketJoiner;
  /** Its latest page. */
  page: Page;
  /** Whether any page has had a position past the headers. */
  hasAudio: boolean;
}

/** Leaves a checkpoint after the latest page, or jumps to a later one. Returns how many frames it passed over. */
function passCounted(file: Decoding, chosen: Chosen, counted: number): number {
  const { page, stream } = chosen;
  if (page.last || !chosen.hasAudio || !endsPacket(page)) return 0;
  const frame = file.target.given + counted;
  const state = { sequence: page.sequence, progress: stream.progress };
  const later = file.checkpoints.visit(frame, file.unwanted - counted, state);
  if (!later) return 0;
  chosen.page = { ...page, sequence: later.state.sequence };
  stream.progress = later.state.progress;
  return later.frame - frame;
}

async function* finish(file: Decoding, { stream, page }: Chosen): Decoded {
  yield* stream.finish();
  if (!page.last) file.warn('TRUNCATED', 'is cut short: its stream has no last page.');
}

/** Of streams that run side by side it reads one sound track. Those that follow each other are all read. */
export async function* readOgg(file: Decoding): Decoded {
  const { reader } = file;
  let chosen: Chosen | undefined;
  /** Streams that run side by side all start before any goes on. */
  const firstPages: Page[] = [];
  /** The streams that began with the chosen one. */
  let serials = new Set<number>();
  /** Frames that have been counted, and not yet yielded. */
  let counted = 0;
  const takeCounted = () => {
    const frames = counted > 0 ? [counted] : [];
    counted = 0;
    return frames;
  };
  async function* begin(): Decoded {
    serials = new Set(firstPages.map(({ serial }) => serial));
    const next = chooseStream(file, firstPages.splice(0), chosen !== undefined);
    if (!next) return;
    yield* takeCounted();
    if (chosen) yield* finish(file, chosen);
    chosen?.stream.close();
    chosen = { ...next, packets: new PacketJoiner(), hasAudio: next.page.granule > 0 };
    const audio = next.stream.push(next.page, chosen.packets.push(next.page, false), file.unwanted, false);
    if (typeof audio === 'number') counted += audio;
    else yield* audio;
  }
  /** The memory of the last `refill`, for as long as its pages have only been counted. */
  let spare: Uint8Array | undefined;
  const start = reader.position;
  let [end, lost] = [start, 0];
  try {
    for (;;) {
      let page = takePage(reader);
      if (!page || counted >= MOST_HELD_FRAMES) yield* takeCounted();
      if (
        !page &&
        chosen?.hasAudio &&
        firstPages.length === 0 &&
        file.unwanted > 0 &&
        reader.held.length < MOST_PAGE_BYTES
      ) {
        chosen.packets.copyKept();
        chosen.stream.copyKept?.();
        spare = await reader.refill(spare);
      }
      const trailing = !page && chosen?.page.last ? await TrailingJunk.begin(file) : undefined;
      page ??= await nextPage(reader);
      if (!page) {
        trailing?.finish();
        break;
      }
      const junk = reader.position - page.bytes.length - end;
      if (junk > 0 || page.first) file.checkpoints.interrupt();
      if (page.first) spare = undefined;
      lost += junk;
      end = reader.position;
      if (page.first) {
        if (firstPages.length < MOST_STREAMS) firstPages.push(page);
        continue;
      }
      if (firstPages.length > 0) yield* begin();
      if (chosen && !serials.has(page.serial))
        file.warn('DAMAGED', `is damaged before byte ${end}, and a stream whose start is lost is left out.`);
      if (page.serial !== chosen?.page.serial) continue;
      const afterGap = page.sequence !== chosen.page.sequence + 1;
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
        spare = undefined;
        yield* takeCounted();
        yield* audio;
        continue;
      }
      counted += audio;
      const passed = audio > 0 && file.checkpoints.isDue ? passCounted(file, chosen, counted) : 0;
      [counted, end] = [counted + passed, reader.position];
      const later =
        passed === 0 && chosen.stream.mayJump && (await chosen.stream.jump?.(page, file.unwanted - counted));
      if (later) {
        counted += later.granule - page.granule;
        [chosen.page, end] = [later, reader.position];
        chosen.packets.push(later, true);
      }
    }
    if (firstPages.length > 0) yield* begin();
    if (!chosen) throw file.damaged('has no Ogg page that starts an audio stream');
    file.refuseIfMostlyLost(lost, end - start);
    if (!chosen.page.last && !chosen.hasAudio)
      throw file.damaged(`ends at byte ${file.reader.position}, before its audio`);
    yield* finish(file, chosen);
  } finally {
    chosen?.stream.close();
  }
}
