//! Default searches of real programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{best_of_both, concolog, limited, once};
use crate::{Result, row};

const FLAGS: [&str; 4] = ["--timeout", "10", "--verify", "never"];

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// `list` has the path of one program on each line.
pub fn beside_earlier(list: &Path, earlier: &Path) -> Result {
    let earlier = std::path::absolute(earlier)?;
    let (mut now, mut before) = (Vec::new(), Vec::new());
    for program in std::fs::read_to_string(list)?.lines() {
        let arguments = [&["gen", program][..], &FLAGS].concat();
        before.push(
            once(&mut limited(Path::new("."), &earlier.to_string_lossy(), &arguments))?.seconds,
        );
        now.push(once(&mut concolog(Path::new("."), &arguments))?.seconds);
    }
    let (count, now, before) = (now.len(), median(now), median(before));
    row("median", now / before, &format!("{now:.2} s and {before:.2} s, of {count} programs"));
    Ok(())
}

/// `mutate` gets the suite that `gen` writes.
pub fn jobs(modules: &[PathBuf], scratch: &Path) -> Result {
    for module in modules {
        let (path, suite) = (std::path::absolute(module)?, scratch.join("real.plt"));
        let (path, suite) = (path.to_string_lossy(), suite.to_string_lossy());
        once(&mut concolog(
            scratch,
            &["gen", &path, "--verify", "never", "--force", "-o", &suite],
        ))?;
        for arguments in [
            &["gen", &path, "--verify", "never"],
            &["check", &path, "--verify", "never"],
            &["mutate", &path, "--tests", &suite],
        ] {
            let with = |jobs: &str| -> Command {
                concolog(scratch, &[&arguments[..], &["--jobs", jobs]].concat())
            };
            let (one, two) = best_of_both(with("1"), with("2"))?;
            let bytes = if one.output == two.output { "the same bytes" } else { "DIFFERENT BYTES" };
            row(
                &format!("{} {}", arguments[0], module.file_name().unwrap_or_default().display()),
                one.seconds / two.seconds,
                &format!("{:.2} s and {:.2} s, {bytes}", one.seconds, two.seconds),
            );
        }
    }
    Ok(())
}
