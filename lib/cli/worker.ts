// The worker thread: runs one request and reports to the supervisor.
import {
  parentPort,
  receiveMessageOnPort,
  workerData,
  type MessagePort,
} from 'node:worker_threads';
import { runExport } from './export';
import { runImport } from './import';
import { failureOf } from './messages';
import { runPlot } from './plot';
import type { Context, Order, Report, Request, Success } from './request';
import { runVerify } from './verify';

const port = parentPort as MessagePort;
const report = (message: Report): void => port.postMessage(message);
const stopping = new AbortController();
let onPong = (): void => {};
const obey = (order: Order): void => (order === 'stop' ? stopping.abort() : onPong());

const context: Context = {
  job: {
    signal: stopping.signal,
    onProgress(progress) {
      // During an import on a synchronous driver, this is the only JavaScript that runs here.
      const received = receiveMessageOnPort(port);
      if (received) obey(received.message as Order);
      report({ kind: 'progress', progress });
    },
  },
  made: (path) => report({ kind: 'made', path }),
  hearSignals: () =>
    new Promise((resolve) => {
      onPong = resolve;
      report({ kind: 'ping' });
    }),
};

function run(request: Request): Promise<Success> {
  if (request.command === 'verify') return runVerify(request, context);
  if (request.command === 'export') return runExport(request, context);
  return request.command === 'import' ? runImport(request, context) : runPlot(request, context);
}

// That node:sqlite is experimental is nothing the user can act on.
process.removeAllListeners('warning');
port.on('message', obey);
void run(workerData as Request).then(
  (success) => report({ kind: 'success', ...success }),
  (error: unknown) => report({ kind: 'failure', ...failureOf(error) }),
);
