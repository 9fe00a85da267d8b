import { describe, expect, it } from "vitest";
import { check, parseModel, run } from "../../src/index.js";
import { failureOf } from "../support/assertions.js";
import { block } from "../support/models.js";

const TEXT = `physics: elasticity
mesh:
  box: { min: [0, 0], max: [2, 1], cells: [4, 2] }
  groups: { left: { cells: x < 1 } }
materials:
  - { young: 30 GPa, poisson: 0.25 }
boundaries:
  - { group: xmin, displacement: [0, 0] }
  - group: ymax
    normalTraction: -1 MPa
output:
  probes: { tip: [2, 0.5] }
`;

async function messageFor(text, action = run) {
  let file;
  const error = await failureOf(() => action((file = parseModel(text, "m.yaml")).model));
  return file ? file.explain(error) : error;
}

describe.each([
  ["run", run],
  ["check", check],
])("%s names the file, the line, the key and a way out", (_name, action) => {
  it.each([
    ["young:", "yuong:", /^m.yaml:6:7: materials\[0\].yuong: unknown key "yuong". Did you mean "young"/],
    ["boundaries", "boundary", /^m.yaml:7:1: boundary: unknown key "boundary". Did you mean "boundaries"/],
    ["physics: elasticity", "physic: elasticity", /^m.yaml:1:1: .*Did you mean "physics"/],
    ["elasticity", "elastic", /^m.yaml:1:1: physics: .*Did you mean "elasticity"/],
    [
      "group: ymax",
      "group: top",
      /^m.yaml:9:5: boundaries\[1\].group: unknown group "top".*xmin, xmax, ymin, ymax/,
    ],
    ["group: ymax", "group: left", /:9:5: .*normalTraction needs a group of faces/],
    ["{ young", "{ group: xmin, young", /:6:7: .*needs a group of cells.*left/],
    [
      "{ young",
      "{ group: left, young",
      /:5:1: materials: no entry gives young to the cell at \(1.25, 0.25\)/,
    ],
    ["30 GPa", "30 m", /:6:7: materials\[0\].young: "30 m" has the wrong unit.*Pa/],
    ["30 GPa", "30 Gpa", /:6:7: .*Did you mean "GPa"/],
    ["30 GPa", "-1", /:6:7: materials\[0\].young: must be positive, but is -1/],
    ["30 GPa", "1.8 - x", /:6:7: materials\[0\].young: must be positive, but is -0.09\d* at \(1.89/],
    ["30 GPa", "sqrt(x - 1)", /:6:7: .*must be a finite number, but is NaN at \(0.1/],
    ["30 GPa", ".inf", /:6:7: .*finite number.*Infinity/],
    ["30 GPa", "{ field: E }", /:6:16: .*unknown mesh array "E"/],
    ["0.25", "0.5", /:6:22: materials\[0\].poisson: must be above -1 and below 0.5/],
    ["0.25", "0,25", /:6:5: .*Write decimals with a point/],
    ["30 GPa", "max(1, x, 2)", /:6:7: .*cut this expression at a comma.*quotes: "max\(1, x, 2\)"/],
    ["[0, 0] }\n  - group", "[min(x, 0), 0] }\n  - group", /:8:35: .*quotes: "min\(x, 0\)"/],
    ["-1 MPa", "x > 1 ? 1 : 0", /:10:\d+: .*in quotes/],
    ["30 GPa", "x > 1 ? 1 : 2", /:6:\d+: .*in quotes/],
    ["-1 MPa", "lod", /:10:5: .*unknown name "lod"/],
    ["displacement: [0, 0]", "displacement: [0, 0, 0]", /:8:20: .*needs a list of 2 on this mesh; found 3/],
    ["displacement: [0, 0]", "displacement: { z: 0 }", /:8:36: .*no z component/],
    ["displacement: [0, 0]", "displacement: [0, 1/x]", /:8:20: .*Infinity at \(0, /],
    [", displacement: [0, 0]", "", /:8:5: boundaries\[0\]: gives no condition/],
    [
      "[2, 0.5]",
      "[2.1, 0.5]",
      /:12:13: output.probes.tip: \(2.1, 0.5\) is outside the mesh.*\(0, 0\) to \(2, 1\)/,
    ],
    ["physics:", "```yaml\nphysics:", /:1:1: this line is neither YAML nor JSON/],
    ["physics:", "// a beam\nphysics:", /:1:1: this line is neither YAML nor JSON/],
    ["tip:", "__proto__:", /:12:13: output.probes.__proto__: this name is reserved/],
    [
      "30 GPa, poisson: 0.25",
      "max(1,2), poisson: min(0.3,2)",
      /:6:\d+: YAML cut a value at the comma.*in quotes/,
    ],
    ["output:", "version: 2\noutput:", /:11:1: version: .*Update porolith/],
    ["output:", "time: { end: 1, step: 0 }\noutput:", /:11:17: time.step: must be positive/],
    ["output:", "physics: diffusion\noutput:", /:11:1: the key "physics" is given twice/],
  ])("for %j changed to %j", async (before, after, message) => {
    expect(await messageFor(TEXT.replace(before, after), action)).toMatchObject({
      status: 2,
      message: expect.stringMatching(message),
    });
  });
});

describe("a model file", () => {
  it.each([
    ["a byte-order mark and Windows line ends", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["Windows-1252", Buffer.from(`# modèle\n${TEXT}`, "latin1")],
    ["JSON indented with tabs", JSON.stringify(parseModel(TEXT).model, null, "\t")],
    ["no-break spaces", TEXT.replaceAll(": ", ":\u00a0")],
  ])("reads the same with %s", (_form, content) =>
    expect(parseModel(content).model).toEqual(parseModel(TEXT).model),
  );

  it.each(
    [
      ["", 2],
      ["- 1", 2],
      ["a: &a [*a]", 4],
      [`a: ${"[".repeat(20000)}`, 4],
      [
        `a: &a [1, 1]\n${[..."bcdefghijklm"].map((key, i) => `${key}: &${key} [*${"abcdefghijklm"[i]}, *${"abcdefghijklm"[i]}]`).join("\n")}`,
        4,
      ],
    ].map(([text, status]) => ({ text, status })),
  )("that is no model gets status $status", async ({ text, status }) =>
    expect((await messageFor(text)).status).toBe(status),
  );
});

it("a problem too large for memory is refused with the estimate", async () => {
  const model = block({
    mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [40, 40, 40] } },
    method: { order: 4 },
  });
  expect(await failureOf(() => run(model))).toMatchObject({
    status: 4,
    message: expect.stringMatching(/12,288,000 unknowns would need some [\d.]+ GB/),
  });
});

it("a function that fails, or answers for too few points, is named", async () => {
  const withYoung = (young) => failureOf(() => run(block({ materials: [{ young, poisson: 0.3 }] })));
  expect((await withYoung(() => JSON.parse("{"))).message).toMatch(
    /materials\[0\].young: the function failed/,
  );
  expect((await withYoung(() => new Float64Array(2))).message).toMatch(
    /young: needs 1 numbers at each place/,
  );
});
