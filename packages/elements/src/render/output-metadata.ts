import type { Time } from '@drumhead/core';
import type { WavChunk } from '../codecs/decoding.js';
import { clipChapters, closeChapters, UNKNOWN_END } from '../codecs/tags/chapters.js';
import { FoundMetadata, TOO_MANY_CHAPTERS } from '../codecs/tags/found-metadata.js';
import { type Chapter, listsByName, type Metadata, type TagLists, type TagValues } from '../codecs/tags/metadata.js';
import { retimeChapters } from '../codecs/tags/retiming.js';
import { holdsCues } from '../codecs/wav/cues.js';
import { onlyInWav, retimeChunks, withoutLoudness } from '../codecs/wav/metadata.js';
import { holdsTags, readTagChunks } from '../codecs/wav/tag-chunks.js';
import type { CheckedTimeline } from '../timeline/fields.js';
import type { Inheritance, Product } from './inheritance.js';
import type { RenderSettings } from './options.js';
import { withoutStaleTags } from './stale-tags.js';

/** What a render gives its encoder, and names for what it cannot. */
export interface OutputMetadata extends Metadata {
  /** Only from WAV to WAV. */
  readonly chunks: readonly WavChunk[];
  readonly dropped: readonly string[];
}

export const NO_METADATA: OutputMetadata = { tags: {}, pictures: [], chapters: [], chunks: [], dropped: [] };

/** A later set of tags replaces those of the same name, in any letter case. An empty value removes one. */
function mergeTags(...sets: readonly (TagValues | undefined)[]): TagLists {
  const merged = new Map<string, string[]>();
  for (const entries of sets.map((tags) => [...listsByName(tags ?? {})])) {
    const replaced = new Set(entries.map(([name]) => name.toLowerCase()));
    for (const name of merged.keys()) if (replaced.has(name.toLowerCase())) merged.delete(name);
    for (const [name, values] of entries) merged.set(name, values.filter(Boolean));
  }
  return Object.fromEntries([...merged].filter(([, values]) => values.length > 0));
}

const hasVorbisComments = (format: string) => ['flac', 'ogg', 'opus'].includes(format);

/** The tags of a lone file that still hold, under the names that mean the same in the output's format. */
function inheritedTags({ metadata, changes }: Inheritance, format: RenderSettings['format']): TagLists {
  const { tagLists, container, track, tracks } = metadata;
  const tags = { ...withoutStaleTags(tagLists, changes) };
  const language = tracks[track - 1]?.language;
  if (language && format !== 'raw') tags.language ??= [language];
  if (!hasVorbisComments(container) || hasVorbisComments(format) || tags.comment || !tags.description) return tags;
  // In Vorbis comments, ffmpeg and others store the comment as DESCRIPTION.
  const { description: comment, ...others } = tags;
  return { ...others, comment };
}

/** The timeline's own chapters, as far as the output reaches. */
function statedChapters(timeline: CheckedTimeline, duration: Time, dropped: string[]): Chapter[] | undefined {
  if (!timeline.chapters) return undefined;
  const chapters = closeChapters(timeline.chapters, duration);
  for (const { title, start } of chapters)
    if (start >= duration) dropped.push(`the chapter ${JSON.stringify(title)} (it starts after the end)`);
  return clipChapters(
    chapters.filter(({ start }) => start < duration),
    0n,
    duration,
  );
}

/** From WAV to WAV the chunks stay as they are. Those of tags or of cues are written anew only if they have to be. */
async function keepingChunks(
  planned: OutputMetadata,
  { metadata, input, retiming, changes }: Inheritance,
  output: Product['format'],
  given: { readonly tags: boolean; readonly chapters: boolean },
): Promise<OutputMetadata> {
  const inTagChunks = new FoundMetadata();
  await readTagChunks(metadata.chunks, inTagChunks);
  const isStale = ([name, values]: [string, string[]]) =>
    name !== 'encoder' && planned.tags[name]?.join('\0') !== values.join('\0');
  const hasId3Chapters = inTagChunks.chapters.length > 0;
  const newTags =
    given.tags ||
    !metadata.chunks.some(holdsTags) ||
    Object.entries(inTagChunks.tags).some(isStale) ||
    (hasId3Chapters && (changes.timing || given.chapters));
  const newCues = given.chapters || (hasId3Chapters ? newTags : !metadata.chunks.some(holdsCues));
  const kept = metadata.chunks.filter((chunk) => !(newTags && holdsTags(chunk)) && !(newCues && holdsCues(chunk)));
  return {
    tags: newTags ? planned.tags : {},
    pictures: newTags ? planned.pictures : [],
    chapters: newCues ? planned.chapters : [],
    chunks: retimeChunks(changes.level ? kept.map(withoutLoudness) : kept, retiming, input, output),
    dropped: planned.dropped.filter((name) =>
      name === TOO_MANY_CHAPTERS ? newCues : newTags || !inTagChunks.dropped.has(name),
    ),
  };
}

/** Samples with no header hold nothing. */
function namesOf({ tags, pictures, chapters }: Metadata): string[] {
  return [
    ...Object.keys(tags).map((name) => `the tag ${name}`),
    ...(pictures.length > 0 ? ['cover art'] : []),
    ...(chapters.length > 0 ? ['the chapters'] : []),
  ];
}

/** What a lone file passes on, overridden by what the timeline states, and that by the options of the render. */
export async function planMetadata(
  timeline: CheckedTimeline,
  settings: RenderSettings,
  { format, duration = UNKNOWN_END, hasVideo }: Product,
  inherited: Inheritance | undefined,
): Promise<OutputMetadata> {
  const { pictures = [], chapters = [], chunks = [], otherMetadata = [] } = inherited?.metadata ?? {};
  const dropped = [...otherMetadata];
  const moved = inherited
    ? clipChapters(retimeChapters(chapters, inherited.retiming), 0n, hasVideo ? UNKNOWN_END : duration)
    : [];
  const planned: OutputMetadata = {
    tags: mergeTags(inherited && inheritedTags(inherited, settings.format), timeline.tags, settings.tags),
    pictures: settings.pictures ?? pictures,
    chapters: statedChapters(timeline, duration, dropped) ?? moved,
    chunks: [],
    dropped,
  };
  if (inherited && settings.format === 'wav' && chunks.length > 0) {
    const given = {
      tags: Boolean(timeline.tags ?? settings.tags ?? settings.pictures),
      chapters: Boolean(timeline.chapters),
    };
    return keepingChunks(planned, inherited, format, given);
  }
  return {
    ...planned,
    dropped: [...(settings.format === 'raw' ? namesOf(planned) : []), ...dropped, ...onlyInWav(chunks)],
  };
}
