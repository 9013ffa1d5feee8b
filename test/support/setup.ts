import fc from "fast-check";

// Tests reach loopback only, and these libraries call out unless they are told not to.
Object.assign(process.env, {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  DO_NOT_TRACK: "1",
  METADATA_SERVER_DETECTION: "none",
  ORT_DISABLE_TELEMETRY: "1",
});

fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
