import { spawnSync } from 'node:child_process';
import { build } from 'esbuild';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from './support/processes.js';

const executablePath = process.env.CHROMIUM ?? spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout?.trim();

describe.skipIf(!executablePath && !process.env.CI)('in Chromium', () => {
  const uncaught = [];
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    // As a user's bundler would, which fails on anything that needs Node.
    const { outputFiles } = await build({
      entryPoints: [`${ROOT}test/browser/page.ts`],
      bundle: true,
      platform: 'browser',
      globalName: 'scenes',
      write: false,
    });
    // The page needs no network, so the browser is left none to call home on.
    browser = await chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND'] });
    page = await browser.newPage();
    page.on('pageerror', (error) => uncaught.push(error));
    await page.addScriptTag({ content: outputFiles[0].text });
  }, 120_000);

  afterAll(() => browser?.close(), 120_000);

  test.each([
    ['a pipeline reads and writes web streams', 'webStreams', [2, 4, 6]],
    ['assertions pass and fail', 'assertions', { payload: [42], reason: 'ended', failure: 'AssertionError' }],
    ['timers tick', 'realTime', [1, 2, 3]],
    ['virtual time passes', 'virtualTime', [1, 2]],
    [
      'a crash names its element',
      'crash',
      { name: 'CrashError', message: expect.stringMatching(/tuner.*Out of tune/) },
    ],
  ])('%s', async (_promise, scene, expected) => {
    expect(await page.evaluate(`scenes.${scene}()`)).toEqual(expected);
    expect(uncaught).toEqual([]);
  });
});
