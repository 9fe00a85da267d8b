/** Files that arrive, by a drop, the Open button or `porolith view`, and what they are taken for. */
import { DECK_NAME, deckModelText, isWholeDeck } from "../../../src/formats/eclipse/deck-file.js";
import { decodeText } from "../../../src/formats/text.js";
import { pastLimit } from "../../../src/runtime/errors.js";
import { formatBytes } from "../../../src/runtime/wording.js";
import { findMesh, readOutput } from "../solver/client.js";
import type { ResultData } from "../../../src/model/result.js";
import { baseName, fetchBytes, type FileMap, newWork, stem, type Work } from "./work.js";

export type Incoming =
  | { kind: "model" | "mesh"; work: Work }
  /** Files that the open model names. */
  | { kind: "attachment" }
  | { kind: "result"; result: ResultData };

const MODEL = /\.(ya?ml|json)$/i;
const LARGEST_BYTES = 1e9;
/** As for `parseModel`. */
const LARGEST_MODEL_BYTES = 8e6;

export async function readChosen(chosen: readonly File[]): Promise<FileMap> {
  if (chosen.reduce((sum, { size }) => sum + size, 0) > LARGEST_BYTES)
    throw pastLimit(`The workbench opens ${formatBytes(LARGEST_BYTES)} at most. Use the command line.`);
  const files = new Map<string, Uint8Array>();
  for (const file of chosen) {
    const buffer = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name} could not be read. If it is a folder, drop the files within it.`);
    });
    files.set(file.name, new Uint8Array(buffer));
  }
  return files;
}

/** The key under which `porolith view` offers its files, if the fragment has one. */
export const servedKey = (fragment: string): string | undefined => /^#open=([0-9a-f]+)$/.exec(fragment)?.[1];

export async function readServed(key: string): Promise<FileMap> {
  const index = await fetchBytes(`opened/${key}/index.json`).catch(() => {
    throw new Error("The porolith view command that gave this address has ended. Run it again.");
  });
  const names: string[] = JSON.parse(decodeText(index));
  const contents = await Promise.all(names.map((_, number) => fetchBytes(`opened/${key}/${number}`)));
  return new Map(names.map((name, number) => [name, contents[number]]));
}

/** The least model that solves on any mesh. */
export function starterText(title: string, mesh: string): string {
  return `title: ${title}
physics: diffusion
mesh:
  ${mesh}
materials:
  - { diffusivity: 1, source: 1 }
boundaries:
  - { group: boundary, value: 0 }
`;
}

function workOfModel(name: string, files: FileMap): Work {
  const bytes = files.get(name)!;
  if (bytes.length > LARGEST_MODEL_BYTES)
    throw pastLimit(`${name}: a model file may have ${formatBytes(LARGEST_MODEL_BYTES)} at most.`);
  const others = new Map([...files].filter(([other]) => other !== name));
  return newWork(name, decodeText(bytes), { files: others });
}

/** `wanted` are the files that the open model has asked for. */
export async function classify(files: FileMap, wanted: readonly string[]): Promise<Incoming> {
  const names = [...files.keys()];
  if (files.has("summary.json")) return { kind: "result", result: await readOutput(files) };
  const model = names.find((name) => MODEL.test(name));
  if (model) return { kind: "model", work: workOfModel(model, files) };
  if (wanted.some((name) => files.has(baseName(name)))) return { kind: "attachment" };
  const deck = names.find((name) => DECK_NAME.test(name) && isWholeDeck(files.get(name)!));
  if (deck) {
    const text = `title: ${JSON.stringify(stem(deck))}\n${deckModelText(deck)}`;
    return { kind: "model", work: newWork(`${stem(deck)}.yaml`, text, { files }) };
  }
  const mesh = await findMesh(files);
  const text = starterText(JSON.stringify(stem(mesh)), `file: ${JSON.stringify(mesh)}`);
  return { kind: "mesh", work: newWork(`${stem(mesh)}.yaml`, text, { files }) };
}
