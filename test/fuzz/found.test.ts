/** Faults that fuzzing has found, each with the outcome that is right. */
import { expect, test } from "vitest";
import { Scope } from "../../src/expression/compile.js";
import { readCheckpoint, writeCheckpoint } from "../../src/formats/checkpoint.js";
import { decodeText } from "../../src/formats/text.js";
import { parseModel, run } from "../../src/index.js";
import { ABAQUS } from "../formats/samples.js";
import { bytesOf, measureOf, open } from "../formats/support.js";
import { failureOf } from "../support/assertions.js";
import { square } from "../support/models.js";

/** A search whose time grows as the square of this would pass the time that a test is given. */
const LONG = 1_000_000;

test("long runs of one character take a time in proportion", () => {
  expect(decodeText(bytesOf(`a${"\r".repeat(LONG)}b\r\r\n`))).toBe(`a${"\n".repeat(LONG)}b\n`);
  expect(
    measureOf(open({ a: ABAQUS.replace("*End Step", `*End Step${",".repeat(LONG / 2)}a`) })),
  ).toBeCloseTo(2);
  expect(() => new Scope().compile("1".repeat(LONG))).toThrow(/10,000 characters/);
  expect(() => parseModel(`a: [${"?".repeat(LONG)}`)).toThrow(/end with a \]/);
});

test("a message keeps both ends of a long quotation", async () => {
  const { message } = await failureOf(() => new Scope().compile(`1 ${"q".repeat(1e5)}`));
  expect(message).toMatch(/^unknown unit "q+ … q+"\. The units are listed/);
  expect(message.length).toBeLessThan(5000);
});

test("a message does not pass on a file's control characters", () => {
  expect(() => new Scope().compile("x\x1b[2J")).toThrow('"x?[2J"');
});

test("an outline that is lost beside a huge hole is refused", async () => {
  const region = {
    outline: [{ center: [0, 0], radius: 1 }],
    holes: [
      {
        outline: [
          [0, 0],
          [1e12, 0],
          [0, 1],
        ],
      },
    ],
  };
  await expect(run(square({ mesh: { region } }))).rejects.toThrow(
    /^mesh.region.outline: this is too small beside/,
  );
});

test.each([
  ["no clock", /damaged/, ({ march }) => delete march.clock],
  ["a table without columns", /damaged/, ({ record }) => (record.probes.header = [])],
  ["a step that is not planned", /in another way/, ({ march }) => (march.clock.planned = 99)],
  ["a longer solution", /in another way/, ({ march }) => (march.evolution.solution = new Float64Array(99))],
  ["a frame without its field", /in another way/, ({ record }) => delete record.series.frames[0].values.u],
])("a checkpoint with a sound hash but %s is refused", async (_, message, change) => {
  const model = square({ time: { end: 2, step: 1 } });
  let state;
  await run(model, { checkpointSeconds: 0, onCheckpoint: (bytes) => (state = readCheckpoint(bytes)) });
  change(state);
  await expect(run(model, { resume: writeCheckpoint(state) })).rejects.toThrow(message);
});
