//! `ripup completions` and `ripup man`.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use miette::{IntoDiagnostic, Result};

use super::args::Cli;
use super::terminal::print;
use super::verdict::Verdict;

pub fn completions(shell: Shell) -> Result<Verdict> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ripup", &mut script);
    print(&String::from_utf8_lossy(&script))?;
    Ok(Verdict::Clean)
}

pub fn man() -> Result<Verdict> {
    print(&page().into_diagnostic()?)?;
    Ok(Verdict::Clean)
}

/// One page for the program, with a section for each command.
fn page() -> std::io::Result<String> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let mut page = section(|out| Man::new(program.clone()).render_title(out))?;
    for command in [&program].into_iter().chain(program.get_subcommands()) {
        let man = Man::new(command.clone());
        let body = section(|out| {
            man.render_synopsis_section(out)?;
            man.render_description_section(out)?;
            man.render_options_section(out)
        })?;
        if command.has_subcommands() {
            page += &(section(|out| man.render_name_section(out))? + &body);
        } else {
            let name = command.get_name().to_uppercase();
            page += &format!(".SH \"RIPUP {name}\"\n{}", body.replace(".SH ", ".SS "));
        }
        if let Some(examples) = command.get_after_help() {
            page += &format!(".PP\n.nf\n{}\n.fi\n", examples.to_string().replace('-', "\\-"));
        }
    }
    Ok(page)
}

fn section(render: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> std::io::Result<String> {
    let mut roff = Vec::new();
    render(&mut roff)?;
    Ok(String::from_utf8_lossy(&roff).into_owned())
}
