//! The public library, on whole projects.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use concolog::{Criterion, Error, Event, Format, Options, Project};

use crate::support::Sandbox;

const HALF: &str = "%! half(+N:integer, -Half) is semidet.\nhalf(N, Half) :- N > 0, Half is N // 2.\nhalf(0, 0).\n";

#[test]
fn it_does_what_the_commands_do_and_writes_nothing() {
    let sandbox = Sandbox::with(HALF);
    sandbox.write("p.plt", ":- ensure_loaded(p).\n:- begin_tests(p).\ntest(a, [nondet, true(H == 2)]) :- half(4, H).\n:- end_tests(p).\n");
    sandbox.write("old/p.txt", &HALF.replace("N > 0", "N > 1"));
    let options = Options::default().without_replay().timeout(Duration::from_secs(600));
    let project = Project::open([sandbox.path("")], &options).unwrap();

    let generated = project.generate().unwrap();
    assert_eq!(generated.coverage().completed_clauses.covered, 2);
    assert_eq!(
        generated.render(Format::Json),
        sandbox.generate(&[&sandbox.path("").to_string_lossy(), "--format", "json"])
    );
    assert!(!project.check().unwrap().has_faults());
    assert_eq!(project.cover().unwrap().coverage().uncovered_clauses[0].line, 3);
    let killed = project.mutate().unwrap().mutants().unwrap();
    assert!(0 < killed.covered && killed.covered < generated.mutants().unwrap().covered);
    let differences = Project::open([sandbox.path("p.pl")], &options)
        .unwrap()
        .diff(sandbox.path("old/p.txt"))
        .unwrap();
    assert_eq!(differences.findings()[0].goal.as_deref(), Some("half(1,_)"));
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 3);
    assert!(matches!(
        Project::open([sandbox.path("")], &options.entry("none/1")),
        Err(Error::Entry(_))
    ));
}

#[test]
fn it_tells_of_progress_and_can_be_cancelled() {
    let sandbox = Sandbox::with(
        ":- fail.\nbits([]).\nbits([0|Bits]) :- bits(Bits).\nbits([1|Bits]) :- bits(Bits).\n",
    );
    let (flag, warnings) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
    let options =
        Options::default().entry("bits(+)").criterion(Criterion::Choice).depth(40).without_replay();
    let counter = Arc::clone(&warnings);
    let options = options
        .timeout(Duration::from_secs(3600))
        .cancelled_by(Arc::clone(&flag))
        .on_event(move |event| match event {
            Event::Progress { goals, .. } => flag.store(goals >= 100, Ordering::Relaxed),
            _ => _ = counter.fetch_add(1, Ordering::Relaxed),
        });
    let report = Project::open([sandbox.path("p.pl")], &options).unwrap().generate().unwrap();
    assert!(
        (100..5000).contains(&report.tests().len())
            && report.render(Format::Json).contains(r#""stopped_by":"time""#)
    );
    assert_eq!(warnings.load(Ordering::Relaxed), 1);
}
