import { OptionError, OptionRule, type OptionsOf, option, readOptions, Time } from '@drumhead/core';
import { quoted, refusal } from '../errors.js';
import { allowedHostsRule } from '../http/allowed-hosts.js';
import { type Monitor, type MonitorOptions, monitorRules } from '../monitor/monitor.js';
import { isBucketUrl, isObjectName } from '../upload/destination.js';
import { RECORD_FORMAT_NAMES } from './formats.js';

/** An S3-compatible store for finished records. */
export interface UploadOptions {
  /** The endpoint, the bucket, and any prefix of the keys: `https://s3.example.com/bucket/calls`. */
  readonly url: string;
  readonly accessKey: string;
  readonly secretKey: string;
  /** Comes with temporary credentials. */
  readonly sessionToken?: string | undefined;
  /** By default `us-east-1`. */
  readonly region?: string | undefined;
}

/** Options of {@link serve}. */
export interface ServeOptions extends MonitorOptions {
  /** The folder for the records, which is made if need be. */
  readonly directory: string;
  /** By default `'opus'`. */
  readonly format?: 'opus' | 'wav' | 'flac' | 'm4a' | 'm4b' | 'mp4' | 'aac' | 'webm' | undefined;
  /** By default 127.0.0.1. Any that is not loopback needs a `token`. */
  readonly host?: string | undefined;
  /** By default 4096. With 0 the system chooses one. */
  readonly port?: number | undefined;
  /** Every call but a health check must then carry `authorization: Bearer <token>`. At least 16 characters. */
  readonly token?: string | undefined;
  /** The contents of two PEM files. */
  readonly tls?: { readonly certificate: string; readonly key: string } | undefined;
  /** The folder that assets may come from. By default none. */
  readonly assets?: string | undefined;
  /**
   * The HTTP hosts that they may come from, each with its port unless that is the usual one. `*.example.com` and `*` stand
   * for hosts with a public address. By default none.
   */
  readonly allowedHosts?: readonly string[] | undefined;
  readonly upload?: UploadOptions | undefined;
  /**
   * The key of an upload, after any prefix: `'{id}.ogg'`. `{id}` is the record's id, and `{name}` the name of its file.
   * The default, `'{name}'`, is new for each record. Without it, a record replaces an earlier one with the same id.
   */
  readonly objectName?: string | undefined;
  /** An attempt to upload fails when the store has taken nothing, or not answered, for this long. By default 30 s. */
  readonly uploadTimeout?: Time | undefined;
  /** Follows the rules of live-audio-mixer for events, where ours differ. */
  readonly compat?: boolean | undefined;
  /** How many threads mix and encode the records, beside the one that takes the calls. By default one for each core. */
  readonly threads?: number | undefined;
  /** How many records may run at once. By default 16. */
  readonly maxRecords?: number | undefined;
  /** How many sounds each may have at once. By default 32. */
  readonly maxSounds?: number | undefined;
  /** A record is stopped after this long. By default 24 hours. */
  readonly maxDuration?: Time | undefined;
  /** How long the server of an asset may send nothing. By default 30 s. */
  readonly fetchTimeout?: Time | undefined;
  /** The most of one asset that is stored. A file that states a greater length is refused, and a stream plays on. By default 256 MiB. */
  readonly maxAssetBytes?: number | undefined;
  /** The room on disk for assets that may be played again. By default 1 GiB, and 0 keeps none. */
  readonly cacheBytes?: number | undefined;
}

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 4096;

/** The message leaves the value out, as it may hold a password. */
const bucketUrlRule = new OptionRule<string>((url, label) => {
  if (isBucketUrl(url)) return url;
  const problem = `${label} must be a URL with a bucket and no password, such as https://s3.example.com/bucket.`;
  throw new OptionError('INVALID_OPTION', { problem });
});

const rules = {
  directory: option.string(),
  format: option.oneOf(RECORD_FORMAT_NAMES).default('opus'),
  host: option.string().default(DEFAULT_HOST),
  port: option.integer({ min: 0, max: 65_535 }).default(DEFAULT_PORT),
  token: option.string().optional(),
  tls: option.object({ certificate: option.string(), key: option.string() }).optional(),
  assets: option.string().optional(),
  allowedHosts: allowedHostsRule,
  upload: option
    .object({
      url: bucketUrlRule,
      accessKey: option.string(),
      secretKey: option.string(),
      sessionToken: option.string().optional(),
      region: option.string().default('us-east-1'),
    })
    .optional(),
  objectName: option
    .custom<string>('a relative path with {id} or {name} and no other braces, such as "{id}.ogg"', isObjectName)
    .optional(),
  uploadTimeout: option.time({ min: Time.milliseconds(1), max: Time.hours(1) }).default(Time.seconds(30)),
  compat: option.boolean().default(false),
  threads: option.integer({ min: 1, max: 1024 }).optional(),
  maxRecords: option.integer({ min: 1 }).default(16),
  maxSounds: option.integer({ min: 1 }).default(32),
  maxDuration: option.time({ min: 1n }).default(Time.hours(24)),
  fetchTimeout: option.time({ min: Time.milliseconds(1), max: Time.hours(24) }).default(Time.seconds(30)),
  maxAssetBytes: option.integer({ min: 1 }).default(256 * 2 ** 20),
  cacheBytes: option.integer({ min: 0 }).default(2 ** 30),
  ...monitorRules,
};

export type ServeSettings = OptionsOf<typeof rules> & { readonly monitor: Monitor };

const SHORTEST_TOKEN = 16;

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

export function readServeOptions(options: ServeOptions): OptionsOf<typeof rules> {
  const settings = readOptions('serve', options, rules);
  const { host, token } = settings;
  if (token === undefined && !isLoopback(host)) {
    const problem = `Listening on ${quoted(host)} would let others in, so it needs a token.`;
    throw refusal(
      'TOKEN_REQUIRED',
      problem,
      'Give it one (for the command, in DRUMHEAD_TOKEN), or listen on 127.0.0.1.',
    );
  }
  if (token !== undefined && !(token.length >= SHORTEST_TOKEN && /^[!-~]+$/.test(token))) {
    const problem = `The token must be at least ${SHORTEST_TOKEN} ASCII characters, with no spaces.`;
    throw refusal('TOKEN_REQUIRED', problem, 'Make one with: openssl rand -hex 32');
  }
  if (settings.objectName !== undefined && !settings.upload)
    throw refusal(
      'INVALID_OPTION',
      'There is an object name, but nothing is uploaded.',
      'Name a bucket with --upload.',
    );
  return settings;
}
