//! `concolog completions` and `concolog man`.

use std::io::Write;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::Verdict;
use crate::arguments::Arguments;
use crate::terminal::print;

pub fn completions(shell: Shell) -> Verdict {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "concolog", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|_| true)
}

/// One page, with a section for each command.
pub fn man() -> Verdict {
    // Writing to memory does not fail.
    print(&String::from_utf8_lossy(&page().unwrap_or_default())).map(|_| true)
}

fn page() -> std::io::Result<Vec<u8>> {
    let mut top = Arguments::command().disable_help_subcommand(true);
    top.build();
    let mut page = Vec::new();
    let man = Man::new(top.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_examples(&top, ".SH", &mut page)?;
    for command in top.get_subcommands() {
        let (man, mut parts) = (Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut parts)?;
        man.render_synopsis_section(&mut parts)?;
        man.render_options_section(&mut parts)?;
        let parts = String::from_utf8_lossy(&parts)
            .replace(".SH DESCRIPTION\n", "")
            .replace("\n.SH ", "\n.SS ");
        write!(page, ".SH \"CONCOLOG {}\"\n{parts}", command.get_name().to_uppercase())?;
        write_examples(command, ".SS", &mut page)?;
    }
    Ok(page)
}

/// Each paragraph of the text after `--help` has a heading, and lines that must not be refilled.
fn write_examples(command: &Command, heading: &str, page: &mut Vec<u8>) -> std::io::Result<()> {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    for (title, lines) in text.split("\n\n").filter_map(|paragraph| paragraph.split_once(":\n")) {
        let lines = lines.replace('-', "\\-").replace('\'', "\\(aq");
        writeln!(page, "{heading} \"{}\"\n.nf\n{lines}\n.fi", title.to_uppercase())?;
    }
    Ok(())
}
