//! Answers two questions on the coloured net, and prints the witness of one and the proof of the other.

use std::time::Duration;

use mcc_unfold::check::{self, CheckOptions};
use mcc_unfold::formula::Question;
use mcc_unfold::input::{self, ReadOptions};

const ASKED: &str = "stuck: EF deadlock
apart: AG forall x in Seat: !(Eating(x) && Eating(x++))";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = CheckOptions::default().with_timeout(Duration::from_secs(10));
    for (seats, index) in [(4, 0), (1_000_000, 1)] {
        let size = ReadOptions::default().with_value("N", seats);
        let net = input::read_file("examples/diners.PNPRO", &size)?.net;
        let questions = Question::read("text", ASKED.as_bytes(), &net)?;
        for answer in check::answers(&net, &questions[index..=index], &options)? {
            match answer.verdict {
                Some(verdict) => println!("{}: {verdict}, by the {}", answer.id, answer.means[0]),
                None => println!("{}: unknown, since {}", answer.id, answer.obstacles.join("; ")),
            }
            for step in answer.witness.iter().flat_map(|witness| &witness.steps) {
                println!("  {}", step.display(&net));
            }
            answer.invariants.iter().for_each(|invariant| println!("  {invariant}"));
        }
    }
    Ok(())
}
