//! Loads a file and lists its sorts.
//!
//! `cargo run --example list_sorts -- examples/train-stop.pnml`

use std::process::ExitCode;

use mcc_unfold::pnml;

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or("examples/train-stop.pnml".to_owned());
    let net = match pnml::read_file(path) {
        Ok(net) => net,
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    };
    for sort in net.sorts() {
        if let Some(name) = &net[sort].name {
            println!("{name} = {}, with {} colours", net.sort_definition(sort), net[sort].size);
        }
    }
    ExitCode::SUCCESS
}
