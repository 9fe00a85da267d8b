/** A model that names a deck, as a plain one: the deck's keys with the model's own on top. */
import * as z from "zod";
import { Scope } from "../../expression/compile.js";
import { readDeck, type ReservoirDeck } from "../../formats/eclipse/read-deck.js";
import { withMostCells } from "../../mesh/capacity.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { atKey, badInput, formatPath, type KeyPath, PorolithError } from "../../runtime/errors.js";
import { validate } from "../../runtime/schema.js";
import { namedFile } from "../mesh/file.js";
import { buildMesh, meshSchema } from "../mesh/index.js";
import type { Surroundings } from "../prepare.js";
import type { Model } from "../schema.js";
import { scalarSchema } from "../values.js";
import { Translation } from "./translate.js";

export const deckSchema = z
  .string()
  .min(1)
  .describe("An Eclipse-format deck, relative to the model. Other keys add to it.");

/** What of a model must be known before its deck is read. */
const headSchema = z.looseObject({
  deck: deckSchema,
  physics: z.literal("multiphase").optional(),
  parameters: z.record(z.string(), scalarSchema).default({}),
  mesh: z.looseObject({}).default({}),
  materials: z.array(z.looseObject({})).default([]),
  boundaries: z.array(z.looseObject({})).default([]),
});

/** The keys under these are taken one by one. Any other key of the model replaces the deck's. */
const MERGED = ["time", "wells", "initial"];
const MESH_KEYS = ["burden", "groups"];

const FIXED_BY_DECK = "the deck's transmissibilities would not follow this. Change it in the deck.";

type Keys = Readonly<Record<string, unknown>>;

const isKeys = (value: unknown): value is Keys =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function namesDeck(model: unknown): boolean {
  return isKeys(model) && model.deck !== undefined;
}

function refuseConflicts({ mesh, materials, boundaries, ...model }: z.output<typeof headSchema>): void {
  const stranger = Object.keys(mesh).find((key) => !MESH_KEYS.includes(key));
  if (stranger)
    throw badInput(`the deck gives the mesh, so only ${MESH_KEYS.join(" and ")} may stand here.`, [
      "mesh",
      stranger,
    ]);
  for (const [list, entries] of Object.entries({ materials, boundaries })) {
    entries.forEach((entry, index) => {
      const key = ["permeability", "netToGross", "transmissibilityMultiplier"].find((name) => name in entry);
      if (key) throw badInput(FIXED_BY_DECK, [list, index, key]);
    });
  }
  if (model.adapt !== undefined)
    throw badInput("a deck's grid cannot be refined. Leave this key out.", ["adapt"]);
}

export class OpenedDeck {
  readonly deck: ReservoirDeck;
  readonly mesh: Mesh;
  readonly model: Model;
  private readonly translation: Translation;
  private readonly own: Keys;
  private readonly name: string;

  constructor(given: unknown, { readFile, limits }: Pick<Surroundings, "readFile" | "limits">) {
    const head = validate(headSchema, given);
    refuseConflicts(head);
    const { deck: name, mesh: additions, materials, ...own } = head;
    const bytes = atKey(["deck"], () => namedFile(name, { readFile }));
    const deck = withMostCells(limits.cells, () => readDeck(bytes, name, readFile));
    const context = { scope: new Scope(head.parameters), readFile, opened: deck.mesh };
    const mesh = withMostCells(limits.cells, () =>
      buildMesh(validate(meshSchema, { ...additions, file: name }, ["mesh"]), context),
    );
    const warnings = [...deck.warnings.map((warning) => `${name}: ${warning}`), ...mesh.warnings];

    const translation = new Translation(deck, cellCount(mesh));
    const { keys } = translation;
    const merged = MERGED.filter((key) => isKeys(own[key]) && keys[key]).map((key) => [
      key,
      { ...(keys[key] as Keys), ...(own[key] as Keys) },
    ]);
    this.model = {
      ...keys,
      ...own,
      ...Object.fromEntries(merged),
      mesh: { ...mesh, warnings },
      materials: [...keys.materials, ...materials],
    };
    [this.deck, this.mesh, this.translation, this.own, this.name] = [deck, mesh, translation, own, name];
  }

  /** The same error about what the user wrote: a keyword of the deck, or a key of the model. Others pass unchanged. */
  explain(error: unknown): unknown {
    if (!(error instanceof PorolithError) || !error.path?.length) return error;
    const { path, status, message, summary, result } = error;
    const [key, inner] = path;
    const reason = message.replace(`${formatPath(path)}: `, "");
    const retold = (place: string, at?: KeyPath): PorolithError =>
      Object.assign(new PorolithError(status, `${place}: ${reason}`, at), { summary, result });
    if (key === "materials" && typeof inner === "number" && inner > 0) {
      const written = [key, inner - 1, ...path.slice(2)];
      return retold(formatPath(written), written);
    }
    const own = this.own[key];
    const isOwn =
      MERGED.includes(String(key)) && isKeys(own) ? inner === undefined || inner in own : own !== undefined;
    if (isOwn || !(key in this.translation.keys) || (key === "materials" && inner === undefined))
      return error;
    return retold(this.translation.originOf(path)?.() ?? `${this.name}: ${formatPath(path)}`);
  }
}
