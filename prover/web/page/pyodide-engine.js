// Python in a web worker.
//
// A busy worker reads no messages, and shared memory needs headers that a file host may not send. So each request
// has the address of a blob, which the worker looks at as it works, and to revoke that address asks it to stop.
import { Restarted } from "./exchange.js";

const PATIENCE = 2000; // milliseconds for a worker to stop before it is replaced

const newWorker = () => new Worker(new URL("worker.js", import.meta.url), { type: "module" });

/** @returns {import("./exchange.js").Engine} */
export function pyodideEngine() {
  let worker = newWorker();
  let stop = () => {};

  return {
    ask(request, progress) {
      const leave = URL.createObjectURL(new Blob());
      let timer = 0;
      return new Promise((resolve, reject) => {
        /** @param {string} reason */
        const restart = (reason) => {
          worker.terminate();
          worker = newWorker();
          reject(new Restarted(reason));
        };
        stop = () => {
          URL.revokeObjectURL(leave);
          timer ||= window.setTimeout(() => restart("Stopped. Nothing has changed."), PATIENCE);
        };
        worker.onerror = () => restart("Python failed, and was started again. Your work is as it was.");
        worker.onmessage = ({ data }) => {
          if (data.progress) progress(data.progress);
          else if (data.reply) resolve(data.reply);
          else if (data.unstarted) reject(new Error(`Python could not be started: ${data.unstarted}`));
          else restart("Python ran out of room, and was started again. Your work is as it was.");
        };
        worker.postMessage({ request, leave });
      }).finally(() => {
        clearTimeout(timer);
        URL.revokeObjectURL(leave);
        stop = () => {};
      });
    },
    stop: () => stop(),
  };
}
