# For https://pre-commit.com. docs/ci.md says how to use them.
# The names of the staged files are not passed, since concolog would load them as one program.
- id: concolog-check
  name: concolog check
  description: Search the Prolog programs for faults
  entry: concolog check
  args: ["."]
  language: rust
  files: \.(pl|pro|prolog|plt)$|(^|/)concolog\.toml$
  pass_filenames: false

- id: concolog-suites
  name: concolog gen --check
  description: Fail if the generated suites no longer match the programs
  entry: concolog gen --check
  args: [".", "-o", "test/generated"]
  language: rust
  files: \.(pl|pro|prolog|plt)$|(^|/)concolog\.toml$
  pass_filenames: false
