// node newest.js FILE GOAL
//
// Consults FILE in SWI-Prolog for WebAssembly, which sees a copy of the working directory and nothing else.
// The exit status is 0 if GOAL succeeds.

const fs = require("node:fs");
const start = require("swipl-wasm");

async function main() {
  const [file, goal] = process.argv.slice(2);
  const swipl = await start({ arguments: ["-q"] });
  swipl.FS.mkdir("/copy");
  swipl.FS.chdir("/copy");
  for (const name of fs.readdirSync(".", { recursive: true, encoding: "utf8" }).sort()) {
    if (fs.statSync(name).isDirectory()) {
      swipl.FS.mkdir(name);
    } else {
      swipl.FS.writeFile(name, fs.readFileSync(name));
    }
  }
  // SWI-Prolog remembers the directory in which it started.
  const load = "working_directory(_, '/copy'), set_prolog_flag(encoding, utf8), consult(user:File)";
  const query = `${load}, term_to_atom(_Goal, Text), user:_Goal`;
  const result = swipl.prolog.query(query, { File: file, Text: goal }).once();
  const succeeded = /** @type {{success?: boolean, error?: boolean}} */ (result);
  process.exitCode = succeeded.success && !succeeded.error ? 0 : 1;
}

main();
