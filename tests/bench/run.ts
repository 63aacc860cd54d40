// npm run bench -- [ROW...] [--runs N] [--alone] [--list]
// Runs Knotwork and each peer in turn, checks their answers, and prints a Markdown table of medians. A ROW is the
// start of a name from --list. --alone leaves out the peers. Wrong answers fail the run; missed targets are shown.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { formatNumber } from '../../shared/core/words';
import { FOLDER } from './inputs';
import type { Measurement, Row, Target } from './row';

const { values: options, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, alone: { type: 'boolean' }, list: { type: 'boolean' } },
});

function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time and the highest peak of memory. */
const summarize = (runs: Measurement[]) => ({
  seconds: median(runs.map(({ seconds }) => seconds)),
  megabytes: Math.max(...runs.map(({ megabytes }) => megabytes ?? NaN)),
});

const cost = ({ seconds, megabytes }) =>
  `${formatNumber(seconds)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ''}`;

/** Each bound in words, and by how much it holds: NaN where a figure is missing. */
function margins(
  { faster, slower, seconds, megabytes }: Target,
  ours,
  peer = { seconds: NaN, megabytes: NaN },
) {
  return [
    faster && [faster > 1 ? `${faster} times faster` : 'faster', peer.seconds - faster * ours.seconds],
    slower && [`at most ${slower} times as long`, slower * peer.seconds - ours.seconds],
    seconds && [`within ${seconds} s`, seconds - ours.seconds],
    megabytes === 'peer' && ['less memory', peer.megabytes - ours.megabytes],
    megabytes > 0 && [`under ${megabytes} MB`, megabytes - ours.megabytes],
  ].filter(Boolean);
}

async function measure(row: Row) {
  const skipped = options.alone ? '--alone' : row.peer?.missing?.();
  const side = skipped ? undefined : row.peer;
  const [ourRuns, peerRuns] = [[], []];
  let agreement = 'not compared';
  // Taking turns shares any drift of the machine between the two sides.
  for (let run = 0; run < Number(options.runs); run++) {
    ourRuns.push(await row.ours());
    if (side) peerRuns.push(await side.run());
    if (side || !row.peer) agreement = row.check(ourRuns[run].answer, peerRuns[run]?.answer);
  }
  const [ours, peer] = [summarize(ourRuns), side && summarize(peerRuns)];
  const ratio = peer && Math.max(peer.seconds / ours.seconds, ours.seconds / peer.seconds);
  return [
    cost(ours),
    peer ? `${side.name}: ${cost(peer)}` : row.peer ? `skipped: ${skipped}` : '',
    peer ? `${ratio.toFixed(1)} times ${ours.seconds < peer.seconds ? 'faster' : 'as long'}` : '',
    margins(row.target, ours, peer)
      .map(([bound, margin]) => `${bound}: ${margin >= 0 ? 'met' : margin < 0 ? '**missed**' : 'unknown'}`)
      .join('; '),
    agreement,
  ];
}

async function report(rows: Row[]) {
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${machine}, Node ${process.versions.node}. Median of ${options.runs}, and peak memory.\n`);
  line(['Work', 'Knotwork', 'Compared with', 'Ratio', 'Target', 'Check']);
  line(Array(6).fill('---'));
  for (const row of rows) {
    try {
      line([row.work, ...(await measure(row))]);
    } catch (error) {
      line([row.work, '', '', '', '', `**failed**: ${error.message.replace(/\s+/g, ' ')}`]);
      process.exitCode = 1;
    }
  }
}

const modules = readdirSync(new URL('rows', import.meta.url)).map((name) => import(`./rows/${name}`));
const all: Row[] = (await Promise.all(modules)).flatMap(({ rows }) => rows);
const understood =
  Number(options.runs) >= 1 && wanted.every((name) => all.some(({ id }) => id.startsWith(name)));
if (options.list || !understood) {
  console.log('npm run bench -- [ROW...] [--runs N] [--alone]');
  for (const { id, work } of all) console.log(`  ${id.padEnd(26)}${work}`);
  process.exit(understood ? 0 : 2);
}
mkdirSync(FOLDER.scratch, { recursive: true });
process.on('exit', () => rmSync(FOLDER.scratch, { recursive: true, force: true }));
await report(all.filter(({ id }) => wanted.length === 0 || wanted.some((name) => id.startsWith(name))));
