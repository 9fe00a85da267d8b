import { pastLimit } from "../../runtime/errors.js";
import { formatBytes } from "../../runtime/wording.js";
import { base64Length, encodeBase64 } from "./base64.js";

export type Attributes = Record<string, string | number>;
export type WrittenArray = Float64Array | Int32Array | Uint8Array;

const LARGEST_FILE = 0xffff_ffff;
/** An array's data follows its length in bytes, as a UInt32. */
const HEADER_BYTES = 4;

const NOT_IN_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Text as an attribute's value. Characters that XML cannot hold become U+FFFD. */
function escaped(text: string): string {
  return text.replace(NOT_IN_XML, "\ufffd").replace(/[&<>"'\t\n\r]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function tagText(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(String(value))}"`);
  return name + pairs.join("");
}

export function checkFileSize(bytes: number): void {
  if (bytes <= LARGEST_FILE) return;
  throw pastLimit(
    `the VTU file would take ${formatBytes(bytes)}; the limit is 4 GiB. ` +
      "Write fewer fields or groups, or a coarser mesh.",
  );
}

interface Part {
  readonly bytes: Uint8Array;
  readonly isArray: boolean;
  /** In the file. */
  offset?: number;
}

function isSame({ bytes, offset }: Part, other?: Part): boolean {
  if (!other || other.offset !== offset) return false;
  const { buffer, byteOffset, length } = other.bytes;
  return buffer === bytes.buffer && byteOffset === bytes.byteOffset && length === bytes.length;
}

/** Writes one of VTK's XML files, with its arrays inline in base64, into a single allocation. */
export class VtkXmlWriter {
  private readonly parts: Part[] = [];
  private file?: Uint8Array;
  private depth = 0;

  constructor() {
    this.line('<?xml version="1.0" encoding="UTF-8"?>');
  }

  element(name: string, attributes: Attributes, writeContent?: () => void): void {
    if (!writeContent) return this.line(`<${tagText(name, attributes)}/>`);
    this.line(`<${tagText(name, attributes)}>`);
    this.depth++;
    writeContent();
    this.depth--;
    this.line(`</${name}>`);
  }

  dataArray(name: string, values: WrittenArray, attributes: Attributes = {}): void {
    const type = values instanceof Uint8Array ? "UInt8" : values instanceof Int32Array ? "Int32" : "Float64";
    this.element("DataArray", { type, Name: name, ...attributes, format: "binary" }, () => {
      this.parts.push({
        bytes: new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
        isArray: true,
      });
      this.text("\n");
    });
  }

  /** The bytes of an `earlier` file of the same size are overwritten, and the arrays that both have are left in place. */
  toBytes(earlier?: VtkXmlWriter): Uint8Array {
    let size = 0;
    for (const part of this.parts) {
      part.offset = size;
      size += part.isArray ? base64Length(HEADER_BYTES + part.bytes.length) : part.bytes.length;
    }
    checkFileSize(size);
    const kept = earlier?.file?.length === size ? earlier : undefined;
    const file = (this.file = kept?.file ?? new Uint8Array(size));
    this.parts.forEach((part, index) => {
      if (!part.isArray) file.set(part.bytes, part.offset);
      else if (!isSame(part, kept?.parts[index])) encodeArray(part.bytes, file, part.offset!);
    });
    return file;
  }

  private line(text: string): void {
    this.text(`${"  ".repeat(this.depth)}${text}\n`);
  }

  private text(text: string): void {
    this.parts.push({ bytes: new TextEncoder().encode(text), isArray: false });
  }
}

/** Header and data are one stream; the header takes two bytes of data along, so that no padding follows it. */
function encodeArray(bytes: Uint8Array, file: Uint8Array, offset: number): number {
  const first = bytes.subarray(0, 2);
  const head = new Uint8Array(HEADER_BYTES + first.length);
  new DataView(head.buffer).setUint32(0, bytes.length, true);
  head.set(first, HEADER_BYTES);
  return encodeBase64(bytes.subarray(first.length), file, encodeBase64(head, file, offset));
}
