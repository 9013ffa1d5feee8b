#!/usr/bin/env node
import { runCommandLine } from "./program.js";

// The AWS SDK would print a long notice about its own future among our messages.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

process.exitCode = await runCommandLine(process.argv.slice(2));
