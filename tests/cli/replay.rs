//! The replay has no effect, and does not outlive the command.

use concolog_oracle::Oracle;

use crate::support::Sandbox;

const MARKER: &str = "
:- dynamic marker/1.
:- prolog_load_context(directory, D), atom_concat(D, '/marker', M), assertz(marker(M)).
touch :- marker(M), process_create(path(touch), [M], []).
%!  tenth(+X:integer, -Y) is det.
tenth(X, Y) :- Y is 10 // X.
";

#[test]
fn a_path_that_only_swi_prolog_takes_has_no_effect() {
    let Some(_) = Oracle::find() else { return };
    let by_a_hook = ":- multifile user:message_hook/3.\nuser:message_hook(_, warning, _) :- touch, fail.\nspare(Unused).";
    let by_the_clock = "stamp(X) :- get_time(T), ( T > 1790000000 -> touch ; true ), X = 1.";
    for (rest, command) in
        [by_a_hook, by_the_clock].into_iter().flat_map(|it| [(it, "gen"), (it, "check")])
    {
        let sandbox = Sandbox::with(&format!("{MARKER}{rest}\n"));
        let output = sandbox.run(&[command, "p.pl", "--verify", "always"]);
        assert!(output.status < 2 && !sandbox.path("marker").exists(), "{output:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_replay_ends_with_us_on_any_signal_and_leaves_no_folder() {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    /// The ids of the processes that work in the sandbox, and the CPU ticks that each `swipl` has used.
    fn processes(sandbox: &Sandbox) -> Vec<(String, u64)> {
        let home = sandbox.path("").canonicalize().unwrap();
        let inside = |entry: std::fs::DirEntry| {
            (entry.path().join("cwd").read_link().ok()? == home).then_some(())?;
            let status = std::fs::read_to_string(entry.path().join("stat")).ok()?;
            let ticks = status.split(' ').nth(13).filter(|_| status.contains("(swipl)"));
            Some((entry.file_name().into_string().ok()?, ticks.map_or(0, |it| it.parse().unwrap())))
        };
        std::fs::read_dir("/proc").unwrap().flatten().filter_map(inside).collect()
    }
    let soon = |holds: &dyn Fn() -> bool| {
        (0..3000).any(|_| {
            std::thread::sleep(Duration::from_millis(20));
            holds()
        })
    };

    let Some(_) = Oracle::find() else { return };
    // Only SWI-Prolog warns of the singleton, and so only it loops.
    let sandbox = Sandbox::with(
        ":- multifile user:message_hook/3.\nuser:message_hook(_, warning, _) :- repeat, fail.\np(Unused).\n",
    );
    sandbox.write("tmp/keep", "");
    for signal in ["-KILL", "-TERM", "-HUP"] {
        let mut command = sandbox.command(&["gen", "p.pl", "--entry", "p(+)", "--timeout", "600"]);
        let mut child =
            command.env("TMPDIR", sandbox.path("tmp")).stdout(Stdio::null()).spawn().unwrap();
        let is_looping = soon(&|| processes(&sandbox).iter().any(|(_, ticks)| *ticks > 50));
        Command::new("sh")
            .args(["-c", "kill $0 $1", signal, &child.id().to_string()])
            .status()
            .unwrap();
        child.wait().unwrap();
        assert!(
            is_looping && soon(&|| processes(&sandbox).is_empty()),
            "{:?}",
            processes(&sandbox)
        );
        assert_eq!(sandbox.path("tmp").read_dir().unwrap().count(), 1);
    }
}
