//! The flags of the tool by the paper's authors: `-file F -cg GOAL -ground [1] -depth 2 -timeout 10 -trace`.

use std::ffi::OsString;

/// Rewrites a command line that has those flags as one for `gen --criterion choice`.
pub fn translate(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let starts_with_gen = arguments.get(1).is_some_and(|first| first == "gen");
    let has_no_command =
        arguments.get(1).is_some_and(|first| first.as_encoded_bytes().starts_with(b"-"));
    if !(starts_with_gen || has_no_command)
        || !arguments.iter().any(|argument| argument == "-file" || argument == "-cg")
    {
        return arguments;
    }
    let rest = arguments.split_off(if starts_with_gen { 2 } else { 1 });
    arguments.extend((!starts_with_gen).then(|| "gen".into()));
    if !rest.iter().any(|argument| argument.as_encoded_bytes().starts_with(b"--criterion")) {
        arguments.push("--criterion=choice".into());
    }
    let translated = rest.into_iter().filter(|argument| argument != "-file").map(|argument| {
        match argument.to_str() {
            Some("-cg") => "--goal".into(),
            Some("-ground") => "--input".into(),
            Some("-depth") => "--depth".into(),
            Some("-timeout") => "--timeout".into(),
            Some("-trace") => "--traces".into(),
            _ => argument,
        }
    });
    arguments.extend(translated);
    arguments
}
