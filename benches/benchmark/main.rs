//! Times whole processes, ours and our peers', and prints Markdown. `docs/performance.md` has the method.
//!
//! `cargo bench -- [SUITE]... [--original PATH] [--original-1-5 PATH] [--tapaal PATH] [--greatspn PATH]`

#[cfg(target_os = "linux")]
mod equations;

#[cfg(target_os = "linux")]
mod linux {
    pub mod answers;
    pub mod arithmetic;
    pub mod chart;
    pub mod contest;
    pub mod extensions;
    pub mod greatspn;
    pub mod instances;
    pub mod liveness;
    pub mod many_nodes;
    pub mod process;
    pub mod questions;
    pub mod rates;
    pub mod report;
    pub mod reports;
    pub mod scaling;
    pub mod setup;
    pub mod table1;
    pub mod workflows;
}

#[cfg(target_os = "linux")]
fn main() -> std::io::Result<()> {
    use linux::setup::{Setup, Suite};
    use linux::{
        answers, arithmetic, contest, extensions, greatspn, liveness, many_nodes, questions, rates,
        reports, scaling, table1, workflows,
    };

    let setup = Setup::from_command_line()?;
    for suite in setup.suites() {
        match suite {
            Suite::Table1 => table1::against_peers(&setup)?,
            Suite::Formats => table1::against_the_limit(&setup)?,
            Suite::Threads => scaling::threads(&setup)?,
            Suite::Growth => scaling::growth(&setup)?,
            Suite::Arithmetic => arithmetic::guards(&setup)?,
            Suite::Nodes => many_nodes::rings(&setup)?,
            Suite::Extensions => extensions::cost(&setup)?,
            Suite::Greatspn => greatspn::pages(&setup)?,
            Suite::Rates => rates::epidemics(&setup)?,
            Suite::Contest => contest::unfold(&setup)?,
            Suite::Analyses => contest::analyse(&setup)?,
            Suite::Reduce => contest::reduce(&setup)?,
            Suite::Questions => questions::costs(&setup)?,
            Suite::Answers => answers::against_peers(&setup)?,
            Suite::Scores => answers::scores(&setup)?,
            Suite::Workflows => workflows::soundness(&setup)?,
            Suite::Reports => reports::costs(&setup)?,
            Suite::Liveness => liveness::costs(&setup)?,
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("The benchmark reads what Linux records about a process, so it runs only there.");
}
