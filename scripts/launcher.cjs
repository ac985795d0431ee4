#!/usr/bin/env node
// Starts the command from V8's code cache. A Node of another version refuses the cache, and compiles the script.
const { existsSync, readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

/** Node's own status for a top-level await that never settles, which must not look like a success. */
const UNSETTLED = 13;

const filename = `${__dirname}/command.js`;
const cache = `${__dirname}/command.cache`;

const script = new Script(readFileSync(filename, 'utf8'), {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
const { main } = script.runInThisContext()(require, (specifier) => import(specifier), pathToFileURL(filename).href);

if (require.main === module) {
  let status = UNSETTLED;
  main(process.argv.slice(2)).then((result) => {
    status = result;
  });
  process.on('exit', (code) => {
    process.exitCode = code || status;
  });
}

module.exports = { main, script, cache };
