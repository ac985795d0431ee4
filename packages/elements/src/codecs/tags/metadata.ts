// What a file carries beside its sound, in the form that `probe` gives and every encoder takes.

import { OptionRule, type OptionsOf, option, type Time } from '@drumhead/core';
import { usualSpelling } from './names.js';
import { utf8 } from './text.js';

/**
 * Text about a recording. The usual names are `title`, `artist`, `album`, `albumartist`, `composer`, `date`, `genre`,
 * `track`, `disc`, `comment`, `copyright` and `encoder`.
 */
export type Tags = Readonly<Record<string, string>>;

/** Tags of which any may have several values, such as `{ artist: ['Strings', 'Brass'] }`. */
export type TagValues = Readonly<Record<string, string | readonly string[]>>;

/** Tags with all their values kept apart. */
export type TagLists = Readonly<Record<string, readonly string[]>>;

/** Cover art, or another image in an audio file. */
export interface Picture {
  /** Such as `image/jpeg` or `image/png`. */
  readonly mimeType: string;
  /** The image file. */
  readonly bytes: Uint8Array;
  /** What it shows, as ID3 and FLAC number it: 3, the default, is the front cover, 4 the back, and 0 anything else. */
  readonly type?: number | undefined;
  readonly description?: string | undefined;
}

/** A named part of a recording. */
export interface Chapter {
  readonly title: string;
  readonly start: Time;
  readonly end: Time;
}

/** The options by which an encoder takes metadata. One warning names whatever its format cannot hold. */
export interface MetadataOptions {
  readonly tags?: TagValues | undefined;
  readonly pictures?: readonly Picture[] | undefined;
  /** Their times count from the first frame that the encoder receives. */
  readonly chapters?: readonly Chapter[] | undefined;
}

/** The most that is held of any one header or block of tags. */
export const MOST_TAG_BYTES = 16 * 2 ** 20;

/** The `type` of a picture that is the front cover. */
export const FRONT_COVER = 3;

const isText = (value: unknown) => typeof value === 'string';

/** Checks tags, and leaves them as they were given. */
export const tagValuesRule = option.custom<TagValues>(
  'an object of strings, or of lists of strings',
  (value) =>
    value instanceof Object &&
    !Array.isArray(value) &&
    Object.values(value).every((each) => [each].flat().every(isText)),
);

/** The values of each tag by its usual name, however many ways that is spelt in `tags`. */
export function listsByName(tags: TagValues): Map<string, string[]> {
  const lists = new Map<string, string[]>();
  for (const [given, values] of Object.entries(tags)) {
    const name = usualSpelling(given);
    lists.set(name, (lists.get(name) ?? []).concat(values));
  }
  return lists;
}

const listRule = <Item>(expected: string, accepts: (item: Item) => boolean) =>
  option
    .custom<readonly Item[]>(expected, (value) => Array.isArray(value) && value.every((item) => accepts(Object(item))))
    .default([]);

const isPicture = ({ mimeType, bytes, type = FRONT_COVER, description = '' }: Picture) =>
  isText(mimeType) &&
  /^[ -~]+$/.test(mimeType) &&
  bytes instanceof Uint8Array &&
  Number.isInteger(type) &&
  type >= 0 &&
  type <= 255 &&
  isText(description);

const isChapter = ({ title, start, end }: Chapter) =>
  isText(title) && typeof start === 'bigint' && typeof end === 'bigint' && start >= 0n && end >= start;

const chaptersRule = listRule('a list of { title, start, end }, with Times and no end before its start', isChapter);

/** The rules for {@link MetadataOptions}, to be spread into those of an encoder. */
export const metadataRules = {
  tags: new OptionRule<TagLists>((value = {}, label) => {
    const lists = listsByName(tagValuesRule.check(value, label));
    return Object.fromEntries([...lists].filter(([, values]) => values.length > 0));
  }),
  pictures: listRule('a list of { mimeType, bytes }', isPicture),
  chapters: new OptionRule<readonly Chapter[]>((value, label) =>
    chaptersRule.check(value, label).toSorted((a, b) => Number(a.start - b.start)),
  ),
};

/** Checked {@link MetadataOptions}: each tag is a list of one value or more, and the chapters are in order. */
export type Metadata = OptionsOf<typeof metadataRules>;

/** More than any format stores beside the name and the text of a value. */
const VALUE_OVERHEAD_BYTES = 32;

/** The tags that fit in so many bytes. The others are named in `dropped`. */
export function tagsWithin(tags: TagLists, mostBytes: number, dropped?: Set<string>): TagLists {
  let room = mostBytes;
  const fits = ([name, values]: [string, readonly string[]]) => {
    const bytes = values.reduce((sum, value) => sum + VALUE_OVERHEAD_BYTES + utf8(name + value).length, 0);
    if (bytes > room) {
      dropped?.add(`the tag ${name} (too large)`);
      return false;
    }
    room -= bytes;
    return true;
  };
  return Object.fromEntries(Object.entries(tags).filter(fits));
}

/** The `language` tag if it is one code of three letters, as the header of a track takes, or else "undetermined". */
export const languageCode = ({ language }: TagLists): string =>
  language?.length === 1 && /^[a-z]{3}$/i.test(language[0]) ? language[0].toLowerCase() : 'und';

/** Several values as one text, for `Tags` and for a format that has room for only one. */
export const joinValues = (values: readonly string[]): string => values.join('; ');
