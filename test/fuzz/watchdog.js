/** A thread that ends the process when one input has taken too long, and first says where it was. */
import { writeSync } from "node:fs";
import { Session } from "node:inspector";
import { workerData } from "node:worker_threads";

/** In milliseconds of processor time, since the machine may be busy; 0 for none. */
const deadline = workerData;
const FRAMES = 20;

function stop(frames) {
  const lines = frames.map(({ functionName }) => `    at ${functionName || "<anonymous>"}`);
  writeSync(2, ["Hang", ...lines, ""].join("\n"));
  process.kill(process.pid, "SIGKILL");
}

const timer = setInterval(() => {
  const due = Atomics.load(deadline, 0);
  if (due === 0 || process.cpuUsage().user / 1000 < due) return;
  clearInterval(timer);
  const session = new Session();
  session.connectToMainThread();
  session.on("Debugger.paused", ({ params }) => stop(params.callFrames.slice(0, FRAMES)));
  session.post("Debugger.enable", () => session.post("Debugger.pause"));
  setTimeout(() => stop([]), 20_000);
}, 250);
