//! Prints a model of the paper's three classes as PNML, at any size.
//!
//! `cargo run --example generate -- diffusion 100 > diffusion-100.pnml`

mod models;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let request = match &arguments[..] {
        [name, size] => models::ALL.iter().find(|model| model.0 == name).zip(size.parse().ok()),
        _ => None,
    };
    let Some(((_, build), size)) = request else {
        eprintln!("usage: generate {} SIZE", models::ALL.map(|model| model.0).join("|"));
        return ExitCode::from(2);
    };
    match build(size) {
        Ok(net) => print!("{}", mcc_unfold::pnml::to_string(&net)),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
