// `ruff check FILE...` and `ruff format [--check] FILE...` on ruff's WebAssembly build.
// That build sees no paths, so ruff.toml must hold no per-file settings.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { PositionEncoding, Workspace } = require("@astral-sh/ruff-wasm-nodejs");

const TOML_TO_JSON = "import json, tomllib; print(json.dumps(tomllib.load(open('ruff.toml', 'rb'))))";
const settings = JSON.parse(execFileSync("/usr/bin/python3", ["-c", TOML_TO_JSON]));
const ruff = new Workspace(settings, PositionEncoding.Utf32);

const [command, ...words] = process.argv.slice(2);

function complain(line) {
  console.log(line);
  process.exitCode = 1;
}

function check(file, text) {
  for (const { code, message, start_location: at } of ruff.check(text))
    complain(`${file}:${at.row}:${at.column}: ${code ?? "syntax"} ${message}`);
}

function format(file, text) {
  const formatted = ruff.format(text);
  if (formatted === text) return;
  if (words.includes("--check")) complain(`${file}: would be reformatted`);
  else fs.writeFileSync(file, formatted);
}

for (const file of words.filter((word) => word !== "--check"))
  ({ check, format })[command](file, fs.readFileSync(file, "utf8"));
