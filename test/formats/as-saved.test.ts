import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/assertions.js";
import { SAMPLES } from "./samples.js";
import { essenceOf, measureOf, open, refusal } from "./support.js";

const utf16 = (text) => new Uint8Array(Buffer.from(text, "utf16le"));
const decimals = /(?<=\s|^)\d\.\d(?=[\s,])(?! 0 8)/g;

const FORMS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text}`),
  "UTF-16 without a mark": utf16,
  "big-endian UTF-16": (text) => new Uint8Array(Buffer.from(`\ufeff${text}`, "utf16le").swap16()),
  "Windows-1252": (text) => new Uint8Array(Buffer.from(text, "latin1")),
  "Windows line ends": (text) => text.replaceAll("\n", "\r\n"),
  "old Mac line ends": (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "blank lines and trailing blanks": (text) => `\n${text.replaceAll("\n", " \t\n\n")}\x1a`,
  "Fortran exponents": (text) => text.replace(decimals, (number) => `+0.${number.replace(".", "")}D+01`),
};

const mapFiles = (files, change) => Object.fromEntries(Object.entries(files).map(change));

describe.each(Object.entries(SAMPLES))("%s", (_, { files, measure }) => {
  const clean = () => essenceOf(open(files));
  const [first] = Object.keys(files);

  test("has its measure", () => expectClose(measureOf(open(files)), measure));

  test.each(Object.entries(FORMS))("is the same with %s", (_, save) => {
    expect(essenceOf(open(mapFiles(files, ([name, text]) => [name, save(text)])))).toEqual(clean());
  });

  test("is the same in a folder, with extensions in upper case", () => {
    const rename = (name) => `my meshes/${name.replace(/\.\w+$/, (extension) => extension.toUpperCase())}`;
    expect(essenceOf(open(mapFiles(files, ([name, text]) => [rename(name), text])))).toEqual(clean());
  });

  if (Object.keys(files).length === 1) {
    test("is told by its content", () =>
      expect(essenceOf(open({ "mesh.vtu": files[first] }))).toEqual(clean()));
  }

  test("is refused with its file's name and the line when a coordinate is no number", () => {
    for (const word of ["1.0.0", "1.0x", "nan", "1e999", "1e"]) {
      const broken = mapFiles(files, ([name, text]) => [name, text.replace(/(?<=\s)1\.0(?=[\s,])/, word)]);
      expect(refusal(broken)).toMatch(/^\w+(\.\w+)+, line \d+: /);
    }
  });
});

test("random bytes are no mesh", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200 }), (bytes) => /^noise: /.test(refusal({ noise: bytes }))),
  );
});
