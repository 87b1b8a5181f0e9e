//! Reports why a file cannot be unfolded, with the position as data, as an editor would want it.
//!
//! `cargo run --example errors -- examples/swap-properties.xml`

use mcc_unfold::input::{self, ReadError, ReadOptions};
use mcc_unfold::unfold::{UnfoldOptions, Unfolding};

fn main() {
    let path = std::env::args().nth(1).unwrap_or("examples/swap-properties.xml".to_owned());
    let reading = ReadOptions::default();
    let model = match input::read_file(&path, &reading) {
        Ok(model) => model,
        Err(error) => return report(&error),
    };

    let mut options = UnfoldOptions::default();
    options.extensions = true;
    let Err(error) = Unfolding::with_options(&model.net, &options) else {
        return println!("{path} can be unfolded");
    };
    // A net does not remember its file, so this error only names a node.
    match input::point_at(&path, &reading, error.node(), &error.to_string()) {
        Some(located) => report(&located),
        None => println!("{error}"),
    }
}

fn report(error: &ReadError) {
    println!("kind: {:?}\nfile: {}", error.kind(), error.file());
    if let Some(location) = error.location() {
        println!("line: {}\ncolumn: {}", location.line, location.column);
    }
    println!("message: {}", error.message());
}
