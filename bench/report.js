// The results as Markdown tables.
const { NEW_SHELL, WORKBOOK_PEERS } = require('./peers');

/**
 * @typedef {{ seconds: number, megabytes: number, fault?: string, answer?: string }} Measurement
 * @typedef {{ workload: string, job: string, by: Record<string, Measurement> }} Row
 */

const PEERS = ['original', 'shell', NEW_SHELL, 'JavaScript', 'DuckDB'];

/** @type {(seconds: number) => string} */
const time = (seconds) => `${seconds.toFixed(seconds < 0.1 ? 3 : 2)} s`;

/** @type {(header: string[], rows: string[][]) => string} */
const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** @type {(peer: Measurement | undefined, ours: Measurement) => string} */
function versus(peer, ours) {
  if (!peer) return '';
  return peer.fault
    ? 'fails'
    : `${time(peer.seconds)}, ${(peer.seconds / ours.seconds).toFixed(1)}×`;
}

/** @type {(peers: Row['by']) => Measurement | undefined} It stands in the column JavaScript. */
const fastestWorkbookPeer = (peers) =>
  Object.keys(WORKBOOK_PEERS)
    .map((name) => peers[name])
    .filter((measured) => measured && !measured.fault)
    .sort((a, b) => a.seconds - b.seconds)[0];

/** @type {(rows: Row[]) => string} */
const speedTable = (rows) =>
  table(
    [
      'Workload',
      'Job',
      'Ours',
      'Peak',
      'Of the floor',
      'Of the writing floor',
      'Our SQL function',
      ...PEERS.map((peer) => peer[0].toUpperCase() + peer.slice(1)),
    ],
    rows.map(({ workload, job, by: { ours, floor, 'writing floor': writing, ...peers } }) => [
      workload,
      job,
      time(ours.seconds),
      `${ours.megabytes.toFixed(0)} MB`,
      ...[floor, writing].map((m) => (m ? `${(ours.seconds / m.seconds).toFixed(2)}×` : '')),
      peers.function ? time(peers.function.seconds) : '',
      ...PEERS.map((peer) =>
        versus({ JavaScript: fastestWorkbookPeer(peers), ...peers }[peer], ours),
      ),
    ]),
  );

/** @type {(small: Row[], large: Row[]) => string} */
const memoryTable = (small, large) =>
  table(
    ['Job', 'File, 1 million rows', 'File, 10 million', 'Stream, 1 million', 'Stream, 10 million'],
    large.map(({ job, by }) => {
      const few = small.find((row) => row.job === job).by;
      const cells = [few.ours, by.ours, few.stream, by.stream].map((m) =>
        m ? `${m.megabytes.toFixed(0)} MB, ${time(m.seconds)}` : '',
      );
      return [job, ...cells];
    }),
  );

module.exports = { memoryTable, speedTable, time };
