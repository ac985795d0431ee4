// Whoever sends a URL must not be able to reach what only this machine can. A host that the operator has named is
// trusted wherever it is. A wildcard stands only for public addresses, since anyone can give a name any address.

import dns, { type LookupAddress } from 'node:dns';
import { isIP, isIPv6, type LookupFunction } from 'node:net';
import { option } from '@drumhead/core';
import { quoted, refusal } from '../errors.js';
import { isPublic } from './addresses.js';

const isPattern = (text: unknown) =>
  text === '*' ||
  (typeof text === 'string' &&
    /^((\*\.)?[\p{L}\p{N}._-]+|\[[\da-f:]+\])(:\d+)?$/iu.test(text) &&
    URL.canParse(`http://${text}`));

export const allowedHostsRule = option
  .custom<readonly string[]>(
    'a list of hosts such as cdn.example.com, localhost:8080, *.example.com or *',
    (hosts) => Array.isArray(hosts) && hosts.every(isPattern),
  )
  .default([]);

/** The HTTP hosts that may be fetched from. */
export class AllowedHosts {
  readonly #patterns: readonly string[];

  constructor(patterns: readonly string[]) {
    this.#patterns = patterns;
  }

  /** Throws unless the URL is allowed, as far as can be told without looking its name up. */
  check(url: URL): void {
    const { protocol, host, hostname, username, password } = url;
    if (!/^https?:$/.test(protocol) || !(this.#names(url) || this.#covers(url))) {
      const problem = `This service fetches nothing from ${quoted(`${protocol}//${host}`)}.`;
      throw refusal('ASSET_FORBIDDEN', problem, 'Its operator can allow an HTTP host with --allow-host.');
    }
    const address = hostname.replace(/^\[|\]$/g, '');
    if (isIP(address) && !this.#admits(url, address)) throw notPublic(url);
    if (username || password) throw refusal('INVALID_REQUEST', "An asset's URL cannot hold a name and a password.");
  }

  /** Looks up the host of a URL that has passed `check`. The socket gets only these addresses, so none goes unchecked. */
  lookupFor(url: URL): LookupFunction {
    return (hostname, options, callback) =>
      dns.lookup(hostname, { ...options, all: true }, (error, found: LookupAddress[]) => {
        const admitted = error ? [] : found.filter(({ address }) => this.#admits(url, address));
        if (admitted.length === 0) callback(error ?? notPublic(url), []);
        else if (options.all) callback(null, admitted);
        else callback(null, admitted[0].address, admitted[0].family);
      });
  }

  #admits(url: URL, address: string): boolean {
    if (this.#names(url) || isPublic(address)) return true;
    const direct = `${url.protocol}//${isIPv6(address) ? `[${address}]` : address}:${url.port}`;
    return URL.canParse(direct) && this.#names(new URL(direct));
  }

  /** The patterns in the form that a URL's host has: in lower case and Punycode, and without the usual port. */
  #hostsFor({ protocol }: URL): string[] {
    return this.#patterns.map((pattern) => new URL(`${protocol}//${pattern}`).host);
  }

  #names(url: URL): boolean {
    return this.#hostsFor(url).some((host) => host === url.host && !host.startsWith('*'));
  }

  #covers(url: URL): boolean {
    return this.#hostsFor(url).some((host) => host === '*' || (host[0] === '*' && url.host.endsWith(host.slice(1))));
  }
}

const notPublic = ({ host }: URL) =>
  refusal(
    'ASSET_FORBIDDEN',
    `This service fetches nothing from ${quoted(host)}, as its address is not a public one.`,
    'Its operator can name that host with --allow-host.',
  );
