//! Reads one question and builds another, and writes both for TINA over a reduced net.

use mcc_unfold::format::{self, Tina, WithFormulas, WriteOptions};
use mcc_unfold::formula::{Audience, Expr, PropertySet, Question};
use mcc_unfold::input::{self, ReadOptions};
use mcc_unfold::unfold::{Reduction, UnfoldOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = input::read_file("examples/diners.PNPRO", &ReadOptions::default())?;
    let mut questions = Question::read("text", "fed: EF Eating(s2)".as_bytes(), &model.net)?;

    let eats = |steps| Expr::tokens("Eating", [Expr::name("x").stepped(steps)]);
    let apart = Expr::forall("x", "Seat", !eats(0).and(eats(1))).globally().on_all_paths();
    questions.push(Question::new("apart", &apart, &model.net)?);

    let options = UnfoldOptions::default().with_reduction(Reduction::Verdicts);
    let unfolding = model.unfold(&options.with_questions(&model.net, &questions))?;
    let (net, sets) = (Tina::default(), [PropertySet::new(questions, Audience::Selt)?]);
    for formulas in WithFormulas::new(&net, &sets).formulas() {
        format::write(&formulas, &unfolding, std::io::stdout(), &WriteOptions::default())?;
    }
    Ok(())
}
