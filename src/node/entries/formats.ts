/** `porolith/formats` in Node: the same exports, with huge pages for large meshes. */
import "../platform.js";

export * from "../../formats/index.js";
