#!/usr/bin/env node
/** The package's `bin`. */
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { startCommand } from "../compiled-command.js";

startCommand(dirname(fileURLToPath(import.meta.url)));
