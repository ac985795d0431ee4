// Drumhead's command beside the peers that are installed, as whole processes. Arguments choose among the works.
// The first ratio is to the command's time, and the second to that of the same job as a graph in code.
import { enterScratch } from './inputs.mjs';
import { DRUMHEAD, isInstalled, measure, node, ROUNDS, summary } from './measure.mjs';
import { WORKS } from './peers/works.mjs';
import { readWav } from './wav.mjs';

/** A peer that is this many times slower is run only once. */
const HOPELESS = 10;
const GRAPH = 'Drumhead, in code';

function contestants({ ours, graph, peers, agree }, output) {
  const others = Object.entries(peers)
    .map(([name, peer]) => ({ name, agree, ...(typeof peer === 'string' ? { command: peer.split(' ') } : peer) }))
    .filter(({ name, command }) => isInstalled(command[0]) || console.log(`  ${name} is not installed.`));
  const command = typeof ours === 'string' ? [...DRUMHEAD, ...ours.split(' '), '-o', output] : ours;
  const program = typeof graph === 'string' ? [...node('peers/graph.mjs'), ...graph.split(' ')] : graph;
  const inCode = program ? [{ name: GRAPH, command: program, agree }] : [];
  const all = [{ name: 'Drumhead', command }, ...inCode, ...others];
  return all.map((contestant) => ({ ...contestant, runs: [] }));
}

function race(work) {
  const { output = 'out.wav', read = readWav } = work;
  const all = contestants(work, output);
  let ours;
  for (const { name, command, agree, runs } of all) {
    const run = measure(command);
    runs.push(run);
    if (ours && run.seconds === Infinity) continue;
    const result = read(output, run);
    ours ??= result;
    try {
      agree?.(ours, result);
    } catch (cause) {
      throw new Error(`${name} and Drumhead disagree.`, { cause });
    }
  }
  // They take turns, so that a busy moment of the machine falls on all alike.
  const close = all.filter(({ runs }) => runs[0].seconds < HOPELESS * all[0].runs[0].seconds);
  for (let round = 1; round < ROUNDS; round++) for (const { command, runs } of close) runs.push(measure(command));
  return all.map(({ name, runs }) => ({ name, ...summary(runs) }));
}

if (!isInstalled('ffmpeg')) throw new Error('This benchmark needs ffmpeg, which makes its inputs. Install it.');
enterScratch();
for (const key of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKS)) {
  console.log(WORKS[key].title);
  WORKS[key].prepare();
  const results = race(WORKS[key]);
  const inCode = results.find(({ name }) => name === GRAPH);
  for (const { name, seconds, megabytes } of results) {
    const figures = [
      seconds < Infinity ? `${seconds.toFixed(2)} s` : 'no end',
      `${(seconds / results[0].seconds).toFixed(2)}x`,
      inCode ? `${(seconds / inCode.seconds).toFixed(2)}x` : '',
      `${megabytes.toFixed(0)} MB`,
    ];
    console.log(`  ${name.padEnd(22)}${figures.map((figure) => figure.padStart(9)).join('')}`);
  }
}
