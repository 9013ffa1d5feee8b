import { extensionOf } from "./mime.js";

const set = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

const EXTENSIONS = set(`
  mod sum work lock lockfile resolved
  csproj vbproj fsproj vcxproj vcproj sqlproj shproj proj projitems filters sln slnx slnf props targets nuspec resx
  ruleset runsettings config settings manifest dotsettings cshtml vbhtml razor aspx ascx asax axaml csx fsi psd1 xaml
  pbxproj xcconfig xcscheme xcworkspacedata entitlements plist storyboard xib strings modulemap podspec
  bazel bzl bazelrc gn gni gyp gypi ninja meson am ac m4 mak make pro pri qrc qml pc rc spec nix dhall cabal opam
  tfvars bicep nomad jsonnet libsonnet cue rego hocon cnf editorconfig service socket timer desktop rules dockerfile
  containerfile pom iml pmd bnd mf aidl jsp ftl vm gsp kconfig dts dtsi ld lds map inc inl cu cuh ixx cppm def idl
  pyx pxd pxi ipy j2 jinja jinja2 njk liquid hbs handlebars mustache ejs erb haml slim pug twig eex heex leex tmpl tpl
  gotmpl astro styl pcss prisma graphqls thrift avsc capnp fbs smithy sol nim cr d elm purs res resi gleam rkt edn
  v sv svh vhd vhdl tcl awk sed fish nu vim csh ru rbs rbi pod t xs f95 f03 ada adb ads pp hx gd glsl hlsl wgsl vert frag
  metal wat ll y l g4 pest ebnf peg feature robot snap golden po pot arb xlf rdoc textile texi mmd puml dot gv typ
  cff http rest example sample template dist flow ron
`);

/** These names are text whatever follows them, as in Dockerfile.dev and LICENSE.MIT. */
const STEMS = set(`
  dockerfile containerfile makefile jenkinsfile vagrantfile procfile caddyfile justfile build workspace kconfig
  readme license licence copying notice authors changelog changes
`);

/**
 * Whether repositories keep plain text under such a name. Binary formats have taken some of these extensions
 * too, such as .mod for music, so the bytes must agree.
 */
export function isNameOfText(name: string | undefined): boolean {
  return EXTENSIONS.has(extensionOf(name) ?? "");
}

/** The same for a name whose extension says nothing. */
export function startsAsNameOfText(name = ""): boolean {
  return STEMS.has(name.toLowerCase().split(".", 1)[0] as string);
}
