import { Time } from '@drumhead/core';
import type { FoundMetadata, TagEntry } from '../tags/found-metadata.js';
import { usualName } from '../tags/names.js';
import { keepPicture } from '../tags/pictures.js';
import { findElement, findElements, textIn, unsignedIn } from './ebml.js';
import type { MatroskaTrack } from './track-entries.js';

const Id = {
  title: 0x7ba9,
  tags: 0x1254_c367,
  tag: 0x7373,
  targets: 0x63c0,
  level: 0x68ca,
  targetTrack: 0x63c5,
  targetChapter: 0x63c4,
  targetAttachment: 0x63c6,
  simpleTag: 0x67c8,
  tagName: 0x45a3,
  tagString: 0x4487,
  tagBinary: 0x4485,
  chapters: 0x1043_a770,
  edition: 0x45b9,
  isDefault: 0x45db,
  chapter: 0xb6,
  start: 0x91,
  end: 0x92,
  isHidden: 0x98,
  display: 0x80,
  chapterTitle: 0x85,
  attachments: 0x1941_a469,
  attachment: 0x61a7,
  description: 0x467e,
  fileName: 0x466e,
  mimeType: 0x4660,
  fileData: 0x465c,
} as const;

/** What a tag is about: one song, or the album that it is from. The second also stands for a whole film. */
const Level = { song: 30, album: 50 } as const;
const OF_ALBUM: Readonly<Record<string, string>> = { TITLE: 'album', ARTIST: 'albumartist', PART_NUMBER: 'disc' };
const OTHER_NAMES: Readonly<Record<string, string>> = { DATE_RELEASED: 'date', LEAD_PERFORMER: 'performer' };
/** What a muxer has counted. */
const STATISTICS = /^(DURATION|BPS|NUMBER_OF_(FRAMES|BYTES)|_STATISTICS_.*)$/;

/** Whether an element at the top of a segment is one for {@link readMetadataElement}. */
export const holdsMetadata = (id: number): boolean => id === Id.tags || id === Id.chapters || id === Id.attachments;

function readTags(body: Uint8Array, track: MatroskaTrack | undefined, found: FoundMetadata): void {
  const targets = (tag: Uint8Array, id: number) =>
    findElements(findElement(tag, Id.targets), id).map(unsignedIn).filter(Boolean);
  const levelOf = (tag: Uint8Array) => targets(tag, Id.level)[0] ?? Level.album;
  const all = findElements(body, Id.tag);
  if (all.some((tag) => targets(tag, Id.targetChapter).length > 0)) found.drop('the tags of the chapters');
  const isOfFile = (tag: Uint8Array) =>
    [Id.targetTrack, Id.targetChapter, Id.targetAttachment].every((id) => targets(tag, id).length === 0);
  const isOfTrack = (tag: Uint8Array) => targets(tag, Id.targetTrack).includes(track?.uid);
  const hasSong = all.some((tag) => levelOf(tag) === Level.song && (isOfFile(tag) || isOfTrack(tag)));

  function* entriesIn(tags: readonly Uint8Array[]): Generator<TagEntry> {
    for (const tag of tags) {
      const isOfAlbum = hasSong && levelOf(tag) === Level.album;
      for (const simple of findElements(tag, Id.simpleTag)) {
        const key = textIn(findElement(simple, Id.tagName))?.toUpperCase();
        if (!key || STATISTICS.test(key)) continue;
        const name =
          (isOfAlbum && OF_ALBUM[key]) || (usualName('matroska', key) ?? OTHER_NAMES[key] ?? key.toLowerCase());
        if (findElement(simple, Id.tagBinary)) found.drop(`the binary tag ${name}`);
        if (findElement(simple, Id.simpleTag)) found.drop(`the details of the tag ${name}`);
        yield [name, textIn(findElement(simple, Id.tagString)) ?? ''];
      }
    }
  }
  found.addTags(entriesIn(all.filter(isOfFile)));
  found.addTags(entriesIn(all.filter(isOfTrack)), 'track');
}

function readChapters(body: Uint8Array, found: FoundMetadata): void {
  const editions = findElements(body, Id.edition);
  const edition = editions.find((each) => unsignedIn(findElement(each, Id.isDefault))) ?? editions[0];
  const chapters = findElements(edition, Id.chapter).filter((each) => !unsignedIn(findElement(each, Id.isHidden)));
  if (editions.length > 1) found.drop('the other editions of the chapters');
  if (chapters.some((each) => findElement(each, Id.chapter))) found.drop('the chapters within chapters');
  found.offerChapters(
    chapters.map((chapter) => {
      const [start = 0, end = 0] = [Id.start, Id.end].map((id) => unsignedIn(findElement(chapter, id)));
      const title = textIn(findElement(chapter, Id.display, Id.chapterTitle)) ?? '';
      return { title, start: Time.nanoseconds(start), end: end > start ? Time.nanoseconds(end) : undefined };
    }),
  );
}

function readAttachments(body: Uint8Array, found: FoundMetadata): void {
  for (const attachment of findElements(body, Id.attachment)) {
    const [name, mimeType, description] = [Id.fileName, Id.mimeType, Id.description].map(
      (id) => textIn(findElement(attachment, id)) ?? '',
    );
    const bytes = findElement(attachment, Id.fileData);
    if (bytes && mimeType.startsWith('image/')) keepPicture(found, { mimeType, description, bytes });
    else found.drop(`the attachment ${name}`);
  }
}

/** Reads tags, chapters or attachments. Of tags that are about one track, it takes those of `track`. */
export function readMetadataElement(
  id: number,
  body: Uint8Array,
  track: MatroskaTrack | undefined,
  found: FoundMetadata,
): void {
  if (id === Id.tags) readTags(body, track, found);
  else if (id === Id.chapters) readChapters(body, found);
  else readAttachments(body, found);
}

/** Reads the title in a segment's `Info`. */
export function readTitle(info: Uint8Array, found: FoundMetadata): void {
  found.addTags([['title', textIn(findElement(info, Id.title)) ?? '']], 'header');
}
