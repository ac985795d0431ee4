// What a file carries beside its sound, in the form that `probe` gives and every encoder takes.

import { OptionRule, type OptionsOf, option, type Time } from '@drumhead/core';
import { usualSpelling } from './names.js';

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
    const lists = Object.entries(tagValuesRule.check(value, label)).map(([name, each]) => [
      usualSpelling(name),
      [each].flat(),
    ]);
    return Object.fromEntries(lists.filter(([, values]) => values.length > 0));
  }),
  pictures: listRule('a list of { mimeType, bytes }', isPicture),
  chapters: new OptionRule<readonly Chapter[]>((value, label) =>
    chaptersRule.check(value, label).toSorted((a, b) => Number(a.start - b.start)),
  ),
};

/** Checked {@link MetadataOptions}: each tag is a list of one value or more, and the chapters are in order. */
export type Metadata = OptionsOf<typeof metadataRules>;

/** Several values as one text, for `Tags` and for a format that has room for only one. */
export const joinValues = (values: readonly string[]): string => values.join('; ');
