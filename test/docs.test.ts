import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Mp3Encoder, probe, WavEncoder } from '@drumhead/elements';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { encodeFile } from '../packages/elements/test/files.js';
import { chords, formatOf, streamOf } from '../packages/elements/test/signals.js';
import { typeErrors } from './support/compiler.js';
import { scratch } from './support/fixtures.js';
import { ROOT, runScript } from './support/processes.js';

const read = (path) => readFileSync(`${ROOT}${path}`, 'utf8');
const pages = ['README.md', ...readdirSync(`${ROOT}docs`).map((name) => `docs/${name}`)];
const snippets = pages.flatMap((page) =>
  [...read(page).matchAll(/```ts\n(.*?)```/gs)].map(([, source], index) => ({ page, index, source })),
);
const errors = typeErrors(
  snippets.map(({ source }) => source),
  '',
);

/** Runs a snippet in a folder that has the files which the docs speak of. */
async function runSnippet(source) {
  const path = scratch();
  writeFileSync(
    path('voice.wav'),
    (await encodeFile(new WavEncoder(), streamOf(chords(16_000, 1), formatOf('s16le', 16_000)))).bytes,
  );
  writeFileSync(
    path('music.mp3'),
    (await encodeFile(new Mp3Encoder(), streamOf(chords(44_100, 2), formatOf('s16le', 44_100, 2)))).bytes,
  );
  const script = ts.transpile(source, { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 });
  expect(await runScript(`process.chdir(${JSON.stringify(path())});\n${script}`, { cwd: ROOT })).toMatchObject({
    status: 0,
    stderr: '',
  });
  return path;
}

describe.each(snippets.map((snippet, at) => ({ ...snippet, at })))('snippet $index of $page', ({ source, at }) => {
  test('compiles, and runs if it is a whole program', async () => {
    expect(errors[at]).toBe('');
    if (!source.includes('declare const')) await runSnippet(source);
  });
});

test("the README's pipeline writes the episode", async () => {
  const path = await runSnippet(snippets[0].source);
  expect(await probe(path('episode.wav'))).toMatchObject({ frames: 3 * 44_100, streamFormat: { channels: 2 } });
});

test("the README's picture is that of its pipeline", async () => {
  const drawing = snippets[0].source
    .replace('run,', 'Pipeline,')
    .replace('await run(', 'const pipeline = new Pipeline();\npipeline.spec(');
  const { text } = await runScript(`${drawing}\nconsole.log(pipeline.toMermaid());`, { cwd: ROOT });
  expect(read('README.md')).toContain(`\`\`\`mermaid\n${text.trim()}\n\`\`\``);
});

test('every link in the docs leads to a file, and to a heading in it', () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...pages, 'examples/README.md'].flatMap((page) =>
    [...read(page).matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].flatMap(([whole, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      const found = existsSync(`${ROOT}${path}`) && (!anchor || anchorsOf(read(path)).includes(anchor));
      return found ? [] : `${page}: ${whole}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('the element in the docs inverts, and keeps the contract', async () => {
  const { source } = snippets.find((snippet) => snippet.source.includes('class Invert'));
  await runSnippet(`${source}
    import { link } from 'drumhead/core';
    import { assertEndOfStream, assertSinkBuffer, elementContract, TestingPipeline, TestingSink, TestingSource } from 'drumhead/testing';
    const streamFormat = { type: 'rawAudio', sampleFormat: 'f32le', sampleRate: 48000, channels: 1 };
    const [payload, inverted] = [0.5, -0.5].map((sample) => toBytes(Float32Array.of(sample)));
    const pipeline = TestingPipeline.start({
      spec: link('source', new TestingSource({ streamFormat, output: [payload] })).to(new Invert()).to('sink', new TestingSink()),
    });
    await assertSinkBuffer(pipeline, 'sink', { payload: inverted });
    await assertEndOfStream(pipeline, 'sink');
    await elementContract(() => new Invert());`);
});

test('every code in the source is listed with the errors', () => {
  const files = readdirSync(`${ROOT}packages`).flatMap((name) =>
    readdirSync(`${ROOT}packages/${name}/src`, { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => `packages/${name}/src/${file}`),
  );
  const codes = files.flatMap((file) =>
    [...read(file).matchAll(/(?:Error|warn|refuse|refusal)\(\s*'([A-Z_]{4,})'/g)].map(([, code]) => code),
  );
  expect(codes.length).toBeGreaterThan(80);
  expect([...new Set(codes)].filter((code) => !read('docs/errors.md').includes(`\`${code}\``))).toEqual([]);
});
