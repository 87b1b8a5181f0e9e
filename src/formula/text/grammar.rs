//! The grammar of one property, in our own language and in those of TAPAAL and GreatSPN.
//!
//! Conditions, counts and colours are one kind of expression here, so no bracket is read twice.

use std::cell::{Cell, OnceCell};

use peg::{ParseLiteral, RuleResult};

use super::syntax::{Binder, Call, Expr, Form, MAX_DEPTH, Name, Problem};
use crate::formula::claim::{Junction, Quantifier, Temporal};
use crate::hlnet::{Comparison, cut_short};
use crate::source::ErrorKind;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Language {
    Own,
    Tapaal,
    GreatSpn,
}

pub(crate) struct Parsed {
    pub name: Option<String>,
    /// Where the formula starts, past the name.
    pub start: usize,
    pub expr: Expr,
}

struct Context {
    language: Language,
    depth: Cell<usize>,
    /// A fault that no other reading of the text would mend.
    problem: OnceCell<Problem>,
}

pub(crate) fn parse(text: &str, language: Language) -> Result<Parsed, Problem> {
    let context = Context { language, depth: Cell::new(0), problem: OnceCell::new() };
    let parsed = rules::property(text, &context);
    if let Some(problem) = context.problem.into_inner() {
        return Err(problem);
    }
    parsed.map_err(|error| {
        let at = error.location.offset;
        let expected: Vec<_> =
            error.expected.tokens().filter(|it| !matches!(*it, "" | "EOF")).collect();
        let found = match text[at..].split_whitespace().next() {
            Some(word) => format!("found `{}`", cut_short(word, 30)),
            None => "but the property ends".to_owned(),
        };
        Problem::new(at, ErrorKind::Syntax, format!("expected {}, {found}", expected.join(" or ")))
    })
}

impl Context {
    fn refuse(&self, at: usize, kind: ErrorKind, message: &str) {
        _ = self.problem.set(Problem::new(at, kind, message));
    }

    fn enter(&self, at: usize) -> Result<(), &'static str> {
        if self.depth.get() == MAX_DEPTH {
            _ = self.problem.set(Problem::too_deep(at));
        }
        if self.problem.get().is_some() {
            return Err("");
        }
        self.depth.set(self.depth.get() + 1);
        Ok(())
    }

    fn leave<T>(&self, inside: Option<T>) -> Result<T, &'static str> {
        self.depth.set(self.depth.get() - 1);
        inside.ok_or("")
    }

    /// Tools disagree on how far a temporal operator reaches. GreatSPN's two do even after brackets.
    fn refuse_open_end(&self, at: usize, operand: &Expr) {
        if self.language == Language::GreatSpn {
            let message = "GreatSPN's editor and its solver read this in two ways: add parentheses, as in `EF (a && b)` or `(EF a) && b`";
            self.refuse(at, ErrorKind::Syntax, message);
        } else if !matches!(operand.form, Form::Brackets(_)) {
            let message = "other tools read this in two ways: add brackets, as in `AG(p && q)` or `AG(p) && q`";
            self.refuse(at, ErrorKind::Syntax, message);
        }
    }

    /// GreatSPN does not say how a row of these groups.
    fn refuse_row_of_arrows(&self, operands: &[Expr]) {
        let is_arrow = |operand: &Expr| matches!(operand.form, Form::Implies(_));
        if self.language == Language::GreatSpn
            && (operands.len() > 2 || operands.len() > 1 && operands.iter().any(is_arrow))
        {
            self.refuse(
                operands[1].at,
                ErrorKind::Syntax,
                "add parentheses to this row of `->` and `<->`",
            );
        }
    }
}

/// The only operand, or else all of them in `form`.
fn chain(mut operands: Vec<Expr>, form: impl FnOnce(Vec<Expr>) -> Form) -> Expr {
    let at = operands[0].at;
    if operands.len() == 1 { operands.remove(0) } else { form(operands).at(at) }
}

fn temporal(at: usize, paths: Option<Quantifier>, operator: Temporal, operand: Expr) -> Expr {
    let bare = Form::Temporal(operator, Box::new(operand)).at(at);
    match paths {
        Some(quantifier) => Form::Paths(quantifier, Box::new(bare)).at(at),
        None => bare,
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

peg::parser! {
    grammar rules(context: &Context) for str {
        use Language::{GreatSpn, Own, Tapaal};

        pub rule property() -> Parsed
            = only(Tapaal) _ at:position!() prefix:tapaal_prefix() body:formula()
                { Parsed { name: None, start: at, expr: temporal(at, Some(prefix.0), prefix.1, body) } }
            / !only(Tapaal) _ name:label()? start:position!() expr:formula() { Parsed { name, start, expr } }

        rule label() -> String
            = only(Own) name:quiet!{
                name:(quoted() / text:$([c if is_in_word(c) || c == '-' || c == '.']+) { text.to_owned() })
                _ symbol(":") { name }
            } { name }

        rule tapaal_prefix() -> (Quantifier, Temporal)
            = quiet!{
                paths:quantifier() operator:(
                    ("F" / "<>") { Temporal::Finally } / ("G" / "[]") { Temporal::Globally }
                ) _ { (paths, operator) }
            } / expected!("`EF`, `EG`, `AF` or `AG`")

        // Conditions, loosest first.

        rule formula() -> Expr = nested(<equivalence()>)

        rule equivalence() -> Expr = operands:implication() ++ operator("<->") {
            context.refuse_row_of_arrows(&operands);
            chain(operands, Form::Equivalent)
        }

        rule implication() -> Expr = operands:disjunction() ++ operator("->") {
            context.refuse_row_of_arrows(&operands);
            chain(operands, Form::Implies)
        }

        rule disjunction() -> Expr = operands:conjunction() ++ (operator("||") / word("or"))
            { chain(operands, |all| Form::Joined(Junction::Any, all)) }

        rule conjunction() -> Expr = operands:unary() ++ (operator("&&") / word("and"))
            { chain(operands, |all| Form::Joined(Junction::All, all)) }

        rule connective()
            = symbol("&&") / symbol("||") / symbol("->") / symbol("<->") / word("and") / word("or")

        rule unary() -> Expr
            = at:position!() (symbol("!") / word("not")) operand:nested(<unary()>)
                { Form::Not(Box::new(operand)).at(at) }
            / at:position!() junction:(word("forall") { Junction::All } / word("exists") { Junction::Any })
                form:binder(Some(junction), <formula()>) { form.at(at) }
            / !only(Tapaal) at:position!() prefix:temporal_prefix() !("-" [' ' | '\t'])
                operand:temporal_operand(at) { temporal(at, prefix.0, prefix.1, operand) }
            / only(GreatSpn) at:position!() word("impossibly") operand:temporal_operand(at)
                { !temporal(at, Some(Quantifier::Some), Temporal::Finally, operand) }
            / !only(Tapaal) at:position!() paths:quiet!{ quantifier() } _ operand:path_formula()
                { Form::Paths(paths, Box::new(operand)).at(at) }
            / comparison()

        rule temporal_operand(at: usize) -> Expr
            = operand:nested(<unary()>) goes_on:(&connective() { true })? {
                if goes_on.is_some() {
                    context.refuse_open_end(at, &operand);
                }
                operand
            }

        rule temporal_prefix() -> (Option<Quantifier>, Temporal)
            = quiet!{
                paths:(paths:quantifier() _ { paths })?
                operator:("X" { Temporal::Next } / "F" { Temporal::Finally } / "G" { Temporal::Globally })
                end_of_word() { (paths, operator) }
            }
            / only(GreatSpn) word("possibly") { (Some(Quantifier::Some), Temporal::Finally) }
            / only(GreatSpn) word("invariantly") { (Some(Quantifier::All), Temporal::Globally) }

        rule quantifier() -> Quantifier = "A" { Quantifier::All } / "E" { Quantifier::Some }

        /// What follows a lone `A` or `E`. In our language `A(x)` is a place, so it must be an until.
        rule path_formula() -> Expr
            = operand:(bracketed("(", ")") / bracketed("[", "]")) {?
                let is_until = matches!(operand.unbracketed().form, Form::Until(_));
                if is_until || context.language == GreatSpn { Ok(operand) } else { Err("") }
            }

        rule binder(junction: Option<Junction>, body: rule<Expr>) -> Form
            = only(Own) variables:name() ++ symbol(",") (word("in") / expected!("`in`")) sort:name()
                (symbol(":") / expected!("`:`")) body:body()
                { Form::Binder(Box::new(Binder { junction, variables, sort, body })) }

        rule comparison() -> Expr = left:sum() rest:(at:position!() how:comparator() right:sum() { (at, how, right) })? {
            match rest {
                Some((at, how, right)) => Form::Compare(how, Box::new([left, right])).at(at),
                None => left,
            }
        }

        rule comparator() -> Comparison
            = (operator("==") / operator("=")) { Comparison::Equal }
            / operator("!=") { Comparison::NotEqual }
            / operator("<=") { Comparison::LessOrEqual }
            / operator(">=") { Comparison::GreaterOrEqual }
            / !"<->" operator("<") { Comparison::Less }
            / operator(">") { Comparison::Greater }

        // Counts and colours.

        rule sum() -> Expr
            = first:product() rest:(operator("+") it:product() { it } / !"->" operator("-") it:product() { -it })*
                { chain([first].into_iter().chain(rest).collect(), Form::Add) }

        rule product() -> Expr = factors:factor() ++ operator("*") { chain(factors, Form::Multiply) }

        rule factor() -> Expr
            = stepped(<atom()>)
            / symbol("-") operand:nested(<factor()>) { -operand }

        rule stepped(inside: rule<Expr>) -> Expr
            = at:position!() colour:inside() steps:(only(Own) it:(symbol("++") { 1 } / symbol("--") { -1 }) { it })* {
                if steps.is_empty() { colour } else { Form::Steps(Box::new(colour), steps.iter().sum()).at(at) }
            }

        rule atom() -> Expr
            = bracketed("(", ")")
            / at:position!() form:(
                literal()
                / word("deadlock") { Form::Deadlock }
                / only(GreatSpn) form:greatspn_atom() { form }
                / only(Own) word("fireable") calls:list(<call()>) { Form::Fireable(calls) }
                / only(Own) word("bound") count:bracketed("(", ")") { Form::Bound(Box::new(count)) }
                / word("sum") form:binder(None, <nested(<sum()>)>) { form }
                / only(Own) place:identifier() entries:list(<entry()>) { Form::Tokens(place, entries) }
                / !only(GreatSpn) name:identifier() { Form::Name(name) }
            ) { form.at(at) }
            / expected!("a condition, a count or a colour")

        rule greatspn_atom() -> Form
            = symbol("#") place:identifier() { Form::Plain(place) }
            / word("Card") symbol("[") symbol("#") place:identifier() closing("]") { Form::Name(place) }
            / word("en") calls:list(<call()>) { Form::Fireable(calls) }
            / at:position!() word("ndeadlock") { Form::Not(Box::new(Form::Deadlock.at(at))) }
            / word("initial") { Form::Initial }
            / at:position!() word("bounds") places:list(<symbol("#")? it:name() { Form::Name(it.text).at(it.at) }>)
                { Form::Bound(Box::new(Form::Add(places).at(at))) }
            / name:identifier() { Form::Parameter(name) }

        rule bracketed(open: &str, close: &'static str) -> Expr
            = at:position!() symbol(open) first:formula() goal:(!only(Tapaal) word("U") it:formula() { it })? closing(close) {
                let inside = match goal {
                    Some(goal) => Form::Until(Box::new([first, goal])).at(at),
                    None => first,
                };
                Form::Brackets(Box::new(inside)).at(at)
            }

        rule call() -> Call = transition:name() values:list(<assignment()>)?
            { Call { transition, values: values.unwrap_or_default() } }

        rule assignment() -> (Name, Expr)
            = variable:name() (symbol("==") / symbol("=") / expected!("`=`")) value:entry() { (variable, value) }

        rule entry() -> Expr
            = stepped(<at:position!() form:(
                word("_") { Form::Any }
                / literal()
                / parts:nested(<list(<entry()>)>) { Form::Tuple(parts) }
                / name:identifier() { Form::Name(name) }
            ) { form.at(at) }>)
            / expected!("a colour")

        rule list<T>(item: rule<T>) -> Vec<T>
            = symbol("(") items:item() ++ (symbol(",") / expected!("`,`")) closing(")") { items }

        // Words.

        rule literal() -> Form
            = at:position!() digits:quiet!{ digits:$("-"? ['0'..='9']+) end_of_word() { digits } } {
                Form::Integer(digits.parse().unwrap_or_else(|_| {
                    context.refuse(at, ErrorKind::Limit, "this number does not fit 64 bits");
                    0
                }))
            }
            / word("true") { Form::Truth(true) }
            / word("false") { Form::Truth(false) }

        rule name() -> Name = at:position!() text:identifier() { Name { text, at } } / expected!("a name")

        rule identifier() -> String = quiet!{
            name:(quoted() / text:$(([c if is_in_word(c)]+) ++ ".") { text.to_owned() }) _ { name }
        }

        rule quoted() -> String
            = at:position!() "\"" text:in_quotes()* end:"\""? {
                if end.is_none() {
                    context.refuse(at, ErrorKind::Syntax, "this quote is not closed");
                }
                text.into_iter().collect()
            }

        rule in_quotes() -> char = "\\" it:['"' | '\\'] { it } / [^ '"' | '\n' | '\r']

/// The editors' own languages ignore the case of `True` and `AND`.
        rule word(keyword: &str) = quiet!{
            text:$([c if is_in_word(c) || c == '.']+) _ {?
                let is_free = context.language != Own && matches!(keyword, "true" | "false" | "and" | "or" | "not");
                if text == keyword || is_free && text.eq_ignore_ascii_case(keyword) { Ok(()) } else { Err("") }
            }
        }

        rule end_of_word() = ![c if is_in_word(c) || c == '.'] _
        rule symbol(text: &str) = quiet!{ #{|input, at| input.parse_string_literal(at, text)} _ }
        rule operator(text: &str) = symbol(text) / expected!("an operator")
        rule closing(text: &str) = symbol(text) / expected!("a closing bracket")
        rule _ = quiet!{ ([c if c.is_whitespace()] / only(Own) "#" [^ '\n' | '\r']*)* }

        rule only(language: Language) = #{|_, at| {
            if context.language == language { RuleResult::Matched(at, ()) } else { RuleResult::Failed }
        }}

        rule nested<T>(inside: rule<T>) -> T
            = (at:position!() {? context.enter(at) }) value:inside()? {? context.leave(value) }
    }
}
