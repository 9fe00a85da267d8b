/** Servers on loopback, and projects that have the built package installed. */
import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { onTestFinished } from "vitest";
import { CLI, scratchFolder } from "./cli.js";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
};

/** Serves `root` until the test ends. `pages` are served in place of files; `onPost` gets what is posted. */
export async function serveFolder(root, { headers = {}, pages = {}, onPost = (_text) => {} } = {}) {
  const server = createServer(async (request, response) => {
    if (request.method === "POST") onPost(await new Response(request).text());
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const content =
      pages[path] ?? (existsSync(join(root, path)) ? readFileSync(join(root, path)) : undefined);
    response.writeHead(content === undefined ? 404 : 200, {
      ...headers,
      "Content-Type": TYPES[extname(path)] ?? "text/plain",
    });
    response.end(content);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${server.address().port}`, stop };
}

/** A copy of a folder, or some files by their names, with the package in its node_modules as npm would put it. */
export function installedProject(source) {
  const isFolder = typeof source === "string";
  const folder = scratchFolder({ "package.json": '{ "type": "module" }', ...(!isFolder && source) });
  const installed = join(folder, "node_modules", "porolith");
  mkdirSync(installed, { recursive: true });
  cpSync("package.json", join(installed, "package.json"));
  cpSync("dist", join(installed, "dist"), {
    recursive: true,
    filter: (path) => !/dist.(www|types)/.test(path),
  });
  if (isFolder) cpSync(source, folder, { recursive: true });
  return folder;
}

/** The first output of a process on a stream, which must come before it ends. It is ended with the test. */
export function firstOutput(child, stream) {
  onTestFinished(() => void child.kill());
  let errors = "";
  child.stderr.on("data", (data) => (errors += data));
  return new Promise<string>((resolve, reject) => {
    stream.once("data", (data) => resolve(String(data)));
    child.once("close", () => reject(new Error(errors)));
  });
}

/** The address at which `porolith view` serves. */
export async function startView(...words) {
  const child = spawn(process.execPath, [CLI, "view", ...words, "--port", "0", "--json"]);
  return JSON.parse(await firstOutput(child, child.stdout)).url;
}
