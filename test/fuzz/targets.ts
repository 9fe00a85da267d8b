/**
 * What is fuzzed. `make` gives the files of a damaged input, by name, and `attempt` does with them what the product
 * would. A long run draws on more samples than the one in the tests.
 */
import { deflateSync } from "fflate";
import { stringify } from "yaml";
import { Scope } from "../../src/expression/compile.js";
import { derivative } from "../../src/expression/derivative.js";
import { sample } from "../../src/expression/expression.js";
import { readCheckpoint, writeCheckpoint } from "../../src/formats/checkpoint.js";
import { readDeck } from "../../src/formats/eclipse/read-deck.js";
import { readMatrixMarket, readMatrixMarketVectors, readMesh } from "../../src/formats/index.js";
import { solve as solveSystem } from "../../src/linalg/index.js";
import { withMostCells } from "../../src/mesh/capacity.js";
import { parseModel } from "../../src/model/model-file.js";
import { check } from "../../src/model/run.js";
import { readOutput } from "../../www/src/solver/saved-output.js";
import { readLink, writeLink } from "../../www/src/work/link.js";
import { unitBox } from "../support/models.js";
import { mutateBytes, mutateFiles, mutateText } from "./bytes.js";
import { deckSamples, FRACTURE_SAMPLES, matrixSamples, meshSamples } from "./file-samples.js";
import { smallModel, writtenModels } from "./model-samples.js";
import { savedCheckpoint, savedOutput } from "./saved-samples.js";
import { addSchemaKey } from "./schema-keys.js";
import { hasNumber, isBranch, mutateTree, placesIn, withNumber } from "./trees.js";
import { describe, namingFile, ON_ANY_MESH, runOptions, show, SMALL, solve } from "./trials.js";

const MODEL = "model.yaml";
const modelIn = (files) => parseModel(files[MODEL], MODEL).model;
const withModel = (files, model) => ({ ...files, [MODEL]: stringify(model) });

/** The short run keeps to the models that take the least time. */
const wanted = (isLong) => (model) => isLong || (model.mesh?.box?.min.length === 2 && !model.mesh.cut);

function damaging(samplesOf) {
  const samples = new Map();
  return (dice, isLong) => {
    if (!samples.has(isLong)) samples.set(isLong, samplesOf(isLong));
    return mutateFiles(dice.pick(samples.get(isLong)), dice);
  };
}

/** Puts a part of another model where it stands there. */
function graft(model, other, dice) {
  const holderOf = (path) => path.slice(0, -1).reduce((inner, key) => inner?.[key], model);
  const places = placesIn(other).filter(({ path }) => path.length < 4 && isBranch(holderOf(path)));
  const { holder, key, path } = dice.pick(places);
  const own = holderOf(path);
  own[Array.isArray(own) ? Math.min(own.length, Number(key) || 0) : key] = structuredClone(holder[key]);
}

async function checkAndSolve(files) {
  const model = modelIn(files);
  await check(model, runOptions({ files }));
  await solve(model, { files });
}

const EXPRESSIONS = [
  "-x^2 + 3*sin(pi*y)/(1 + t) - 2**-z",
  "x < 0.5 && !(y >= a) ? max(x, y, 1e-3) : atan2(y, x) + mod(x, 2)",
  "exp(-((x - 4)/18)^2) * hypot(a, b) + sqrt(abs(log(x)))",
  ...["210 GPa", "1.5e-3 kg/(m^3 s)", "20 degC", "4e-5 /bar", "3 W/(m K)", "500 stb/day", "2 m^-2 s^0.5"],
];

export const TARGETS = {
  meshes: {
    make: damaging(meshSamples),
    async attempt(files, dice) {
      const mesh = withMostCells(SMALL.cells, () => namingFile(files, readMesh));
      describe(mesh);
      await solve({ ...dice.pick(ON_ANY_MESH), mesh });
    },
  },

  decks: {
    make: damaging(deckSamples),
    async attempt(files) {
      namingFile(files, readDeck);
      await solve({ deck: "A.DATA" }, { files });
    },
  },

  matrices: {
    make: damaging(matrixSamples),
    async attempt(files) {
      const matrix = namingFile(files, readMatrixMarket);
      if (matrix.rows !== matrix.columns) namingFile(files, readMatrixMarketVectors);
      await solveSystem(matrix, new Float64Array(matrix.rows).fill(1), { threads: 1 });
    },
  },

  fractures: {
    make(dice) {
      const [dim, table] = dice.pick(FRACTURE_SAMPLES);
      const files = mutateFiles({ "a.csv": table }, dice);
      const network = { fractures: [{ file: "a.csv" }], size: 1e10 };
      if (dim === 3 && dice.chance(0.5)) return withModel(files, { ...ON_ANY_MESH[0], mesh: { network } });
      return withModel(files, {
        physics: "darcy",
        mesh: unitBox(
          dice.pick(dim === 2 ? ["triangle", "quadrilateral"] : ["tetrahedron", "hexahedron"]),
          2,
        ),
        materials: [{ permeability: 1 }],
        fractures: [{ file: "a.csv", aperture: 0.01, permeability: 100, normalPermeability: 1 }],
        boundaries: [{ group: "xmin", pressure: "y" }],
      });
    },
    attempt: (files) => solve(modelIn(files), { files }),
  },

  expressions: {
    make(dice) {
      const pieces = dice.pick(EXPRESSIONS).split(/\b/);
      const at = dice.below(pieces.length);
      if (dice.chance(0.5)) return { "a.txt": mutateText(pieces.join(""), dice) };
      const piece = dice.pick(dice.pick(EXPRESSIONS).split(/\b/));
      pieces.splice(at, dice.below(2), piece.repeat(dice.pick([1, 1, 1, 2, 300, 4000])));
      return { "a.txt": pieces.join("") };
    },
    attempt(files, dice) {
      const scope = new Scope({ a: "2 m", b: "a*x" });
      const expression = scope.compile(files["a.txt"], dice.pick([undefined, ["Pa"], ["1"]]));
      for (const each of [expression, derivative(expression, 0)])
        sample(each, Float64Array.of(0.3, 1, -2), 3);
    },
  },

  texts: {
    async make(dice, isLong) {
      const { model, files } = await smallModel(dice, wanted(isLong));
      const styles = [{}, { collectionStyle: "flow" }];
      const texts = [...styles.map((style) => stringify(model, style)), JSON.stringify(model, null, 1)];
      return { ...files, [MODEL]: mutateBytes(dice.pick(texts), dice) };
    },
    attempt: checkAndSolve,
  },

  models: {
    async make(dice, isLong) {
      const { model, files } = await smallModel(dice, wanted(isLong));
      const other = () => dice.pick(writtenModels()).model;
      const changes = [mutateTree, mutateTree, () => graft(model, other(), dice)];
      for (let left = dice.few(); left > 0; left--) dice.pick(changes)(model, dice);
      return withModel(files, model);
    },
    attempt: checkAndSolve,
  },

  options: {
    async make(dice, isLong) {
      const { model, files } = await smallModel(dice, wanted(isLong));
      for (let left = dice.few(); left > 0; left--)
        addSchemaKey(model, dice.pick(writtenModels()).model, dice);
      return withModel(files, model);
    },
    attempt: (files) => solve(modelIn(files), { files }),
  },

  /** One number is out of all proportion, and no limits are set but the product's own. */
  sizes: {
    async make(dice, isLong) {
      const { model, files } = await smallModel(dice, wanted(isLong));
      const places = placesIn(model).filter((place) => hasNumber(place.holder[place.key]));
      const ofSize = places.filter(({ path }) => ["mesh", "time", "fractures"].includes(path[0]));
      const { holder, key } = dice.pick([...places, ...ofSize]);
      holder[key] = withNumber(
        holder[key],
        (number) => (number || 1) * dice.pick([1e12, 1e-12, 1e-100, 1e100]),
      );
      return withModel(files, model);
    },
    attempt: (files) => solve(modelIn(files), { files, limits: {} }),
  },

  checkpoints: {
    async make(dice, isLong) {
      const { model, files, bytes } = await savedCheckpoint(dice, wanted(isLong));
      if (dice.chance(0.2)) return withModel({ ...files, checkpoint: mutateBytes(bytes, dice) }, model);
      // Its hash tells any damage, so the state is changed and sealed again.
      const state = readCheckpoint(bytes);
      mutateTree(dice.pick([state, state.march, state.march.evolution]), dice);
      return withModel({ ...files, checkpoint: writeCheckpoint(state) }, model);
    },
    attempt: (files) => solve(modelIn(files), { files, resume: files.checkpoint, limits: SMALL }),
  },

  links: {
    make(dice) {
      const linked = { name: "a.yaml", text: dice.pick(writtenModels()).text, example: "mandel" };
      if (dice.chance(0.5)) return { "link.txt": mutateText(writeLink(linked), dice) };
      mutateTree(linked, dice);
      const packed = deflateSync(Buffer.from(JSON.stringify(linked)));
      return { "link.txt": `#v1=${Buffer.from(packed).toString("base64url")}` };
    },
    attempt: (files) => parseModel(readLink(files["link.txt"]).text),
  },

  results: {
    async make(dice, isLong) {
      const files = await savedOutput(dice, wanted(isLong));
      if (dice.chance(0.6)) return mutateFiles(files, dice);
      const summary = JSON.parse(files["summary.json"]);
      mutateTree(summary, dice);
      return { ...files, "summary.json": JSON.stringify(summary) };
    },
    attempt: async (files) => show(await readOutput(Object.keys(files), { files })),
  },
};
