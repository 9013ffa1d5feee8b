export default { serverExternalPackages: ["docsluice"] };
