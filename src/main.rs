//! The `mcc` command.

fn main() -> std::process::ExitCode {
    mcc_unfold::cli::main()
}
