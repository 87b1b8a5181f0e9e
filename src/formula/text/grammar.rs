//! The grammar of one property, in our own language and in those of TAPAAL and GreatSPN, and of one line of a typed net.
//!
//! Conditions, counts and colours are one kind of expression here, so no bracket is read twice.

use peg::error::ParseError;
use peg::str::LineCol;
use peg::{ParseLiteral, RuleResult};

use super::context::{Context, Language, is_in_word};
use super::declarations::{
    Capacity, Clause, Declaration, Node, Operation, Parameter, Places, SortDefinition, Variables,
    Verb,
};
use super::syntax::{Binder, Call, Expr, Form, Name, Problem};
use crate::formula::claim::{Junction, Quantifier, Strength, Temporal};
use crate::hlnet::{Comparison, cut_short};
use crate::source::ErrorKind;

pub(crate) struct Parsed {
    pub label: Label,
    /// Where the formula starts, past the label.
    pub start: usize,
    pub expr: Expr,
    pub warnings: Vec<String>,
}

/// What stands before the colon.
pub(crate) enum Label {
    None,
    Name(String),
    /// The formula is then a `fireable`, perhaps under `forall`.
    Fair(Strength),
}

/// Other tools' keywords are read as such only if no place has that name.
pub(crate) fn parse(
    text: &str,
    language: Language,
    is_place: &dyn Fn(&str) -> bool,
) -> Result<Parsed, Problem> {
    let context = Context::new(language, is_place);
    let parsed = rules::property(text, &context);
    let warnings = context.finish()?;
    let (label, start, expr) = parsed.map_err(|error| unexpected(&error, text, "property"))?;
    Ok(Parsed { label, start, expr, warnings })
}

pub(crate) fn declaration(text: &str) -> Result<Declaration, Problem> {
    let mut context = Context::new(Language::Own, &|_| true);
    context.is_of_a_net = true;
    let parsed = rules::declaration(text, &context);
    context.finish()?;
    parsed.map_err(|error| unexpected(&error, text, "line"))
}

/// Whether the text starts with the name of a property, or as a line of fairness does.
pub(crate) fn has_label(text: &str) -> bool {
    rules::labelled(text, &Context::new(Language::Own, &|_| true)).is_ok()
}

fn unexpected(error: &ParseError<LineCol>, text: &str, whole: &str) -> Problem {
    let at = error.location.offset;
    let expected: Vec<_> =
        error.expected.tokens().filter(|it| !matches!(*it, "" | "EOF")).collect();
    let found = match text[at..].split_whitespace().next() {
        Some(word) => format!("found `{}`", cut_short(word, 30)),
        None => format!("but the {whole} ends"),
    };
    let expected =
        if expected.is_empty() { "a condition".to_owned() } else { expected.join(" or ") };
    Problem::new(at, ErrorKind::Syntax, format!("expected {expected}, {found}"))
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

/// The operators that one word such as `GF` or `AGEF` runs together, outermost first.
fn run_together(word: &str) -> Option<Vec<Prefix>> {
    let (mut prefixes, mut paths) = (Vec::new(), None);
    for letter in word.chars() {
        let operator = match letter {
            'A' | 'E' if paths.is_none() => {
                paths = Some(if letter == 'A' { Quantifier::All } else { Quantifier::Some });
                continue;
            }
            'X' => Temporal::Next,
            'F' => Temporal::Finally,
            'G' => Temporal::Globally,
            _ => return None,
        };
        prefixes.push((paths.take(), operator));
    }
    (paths.is_none() && (2..=4).contains(&prefixes.len())).then_some(prefixes)
}

type Prefix = (Option<Quantifier>, Temporal);
type Infix = fn(Box<[Expr; 2]>) -> Form;

peg::parser! {
    grammar rules(context: &Context<'_>) for str {
        use Language::{GreatSpn, Own, Tapaal};

        pub rule property() -> (Label, usize, Expr)
            = only(Tapaal) _ at:position!() prefix:tapaal_prefix() body:formula()
                { (Label::None, at, temporal(at, Some(prefix.0), prefix.1, body)) }
            / only(Own) _ strength:strength() start:position!() set:fair_set() symbol(";")?
                { (Label::Fair(strength), start, set) }
            / !only(Tapaal) _ name:label()? start:position!() expr:nested(<whole()>) symbol(";")?
                { (name.map_or(Label::None, Label::Name), start, expr) }

        rule label() -> String
            = only(Own) name:quiet!{
                name:(quoted() / text:$([c if is_in_word(c) || c == '-' || c == '.']+) { text.to_owned() })
                _ symbol(":") { name }
            } { name }

        rule strength() -> Strength
            = strength:(word("weakly") { Strength::Weak } / word("strongly") { Strength::Strong })
                word("fair") (symbol(":") / expected!("`:`")) { strength }

        rule fair_set() -> Expr
            = at:position!() form:(
                forall() form:binder(Some(Junction::All), <nested(<fair_set()>)>) { form }
                / calls:call() ++ symbol(",") { Form::Fireable(calls) }
            ) { form.at(at) }

        rule tapaal_prefix() -> (Quantifier, Temporal)
            = quiet!{
                paths:quantifier() operator:(
                    ("F" / "<>") { Temporal::Finally } / ("G" / "[]") { Temporal::Globally }
                ) _ { (paths, operator) }
            } / expected!("`EF`, `EG`, `AF` or `AG`")

        pub rule labelled() = (label() {} / (word("weakly") / word("strongly")) word("fair")) [_]*

        // A typed net.

        pub rule declaration() -> Declaration = declaration:(
            word("version") it:sum() { Declaration::Version(it) }
            / word("net") at:position!() text:(quoted() / it:$([^ '#' | '"' | ' ' | '\t']+) { it.to_owned() } / expected!("a name")) _
                { Declaration::Net(Name { text, at }) }
            / word("param") name:name() equals() start:position!() value:sum() end:position!()
                { Declaration::Parameter(Parameter { name, value, span: start..end }) }
            / word("sort") name:name() equals() it:sort_definition() { Declaration::Sort(name, it) }
            / word("subset") name:name() colon() sort:span() equals() tokens:items() { Declaration::Subset { name, sort, tokens } }
            / word("place") nodes:node() ++ comma() sort:(colon() it:span() { it })? tokens:(equals() it:items() { it })?
                capacities:capacity()* { Declaration::Places(Places { nodes, sort, tokens: tokens.unwrap_or_default(), capacities }) }
            / word("transition") node:node() variables:(symbol("(") symbol(")") { Vec::new() } / list(<variables()>))? clauses:clause()*
                { Declaration::Transition { node, variables: variables.unwrap_or_default(), clauses } }
            / word("final") it:items() { Declaration::Final(it) }
            / it:clause()+ { Declaration::Clauses(it) }
        ) { declaration }

        rule sort_definition() -> SortDefinition
            = word("partition") of:name() symbol("{") elements:(name:name() equals() it:span() { (name, it) }) ++ comma() closing("}")
                { SortDefinition::Partition { of: Form::Name(of.text).at(of.at), elements } }
            / is_cyclic:(word("cyclic") &[_])? colours:span() { SortDefinition::Colours { is_cyclic: is_cyclic.is_some(), colours } }

        rule node() -> Node = id:name() drawn_as:(word("as") it:name() { it })? { Node { id, drawn_as } }

        rule capacity() -> Capacity = word("capacity") most:sum() colour:(word("of") it:sum() { it })? first:(word("before") word("taking"))?
            { Capacity { most, colour, is_tested_first: first.is_some() } }

        rule variables() -> Variables = names:name() ++ comma() colon() sort:span() { Variables { names, sort } }

        rule clause() -> Clause
            = verb:(
                word("takes") { Verb::Takes } / word("gives") { Verb::Gives }
                / word("reads") { Verb::Reads } / word("unless") { Verb::Unless }
            ) it:items() { Clause::Arcs(verb, it) }
            / word("if") it:formula() { Clause::If(it) }
            / word("priority") it:sum() { Clause::Priority(it) }
            / expected!("a clause, such as `takes`")

        rule items() -> Vec<Expr> = span() ++ comma()

        rule span() -> Expr = first:sum() last:(in_net() symbol("..") it:sum() { it })? {
            let at = first.at;
            match last { Some(last) => Form::OfANet(Operation::Span, vec![first, last]).at(at), None => first }
        }

        rule term() -> Expr = at:position!() form:(
            symbol("(") parts:formula() ++ comma() closing(")")
                { if parts.len() == 1 { Form::Brackets(Box::new(chain(parts, Form::Tuple))) } else { Form::Tuple(parts) } }
            / symbol("{") parts:formula() ** comma() closing("}") { Form::OfANet(Operation::List, parts) }
            / symbol("@") it:literal() { Form::OfANet(Operation::Component, vec![it.at(at)]) }
            / literal()
            / it:(word("all") { Operation::All } / word("none") { Operation::None } / word("dot") { Operation::Dot })
                { Form::OfANet(it, Vec::new()) }
            / name:identifier() form:(
                entries:list(<formula()>) { Form::Tokens(name.clone(), entries) }
                / symbol("{") it:formula() closing("}") { Form::OfANet(Operation::Numbered, vec![Form::Name(name.clone()).at(at), it]) }
            )? { form.unwrap_or(Form::Name(name)) }
            / expected!("a name, a number or a bracket")
        ) condition:(symbol("[") it:formula() closing("]") { it })? {
            match condition { Some(it) => Form::OfANet(Operation::Filter, vec![form.at(at), it]).at(at), None => form.at(at) }
        }

        rule equals() = symbol("=") / expected!("`=`")
        rule colon() = symbol(":") / expected!("`:`")
        rule comma() = symbol(",") / expected!("`,`")

        // Conditions, loosest first.

        rule formula() -> Expr = nested(<equivalence()>)

        /// An until needs no brackets if it is the whole property.
        rule whole() -> Expr = at:position!() first:equivalence() rest:until_and_goal()? {
            match rest {
                Some((form, goal)) => {
                    context.refuse_connective_beside_until([&first, &goal]);
                    form(Box::new([first, goal])).at(at)
                }
                None => first,
            }
        }

        rule until_and_goal() -> (Infix, Expr) = !only(Tapaal) form:(
            (word("U") / foreign("UNTIL")) { Form::Until as Infix }
            / only(Own) word("W") { Form::WeakUntil as Infix }
            / only(Own) (word("R") / foreign("RELEASE")) { Form::Release as Infix }
        ) goal:formula() { (form, goal) }

        rule equivalence() -> Expr = operands:implication() ++ (iff() / expected!("an operator")) {
            context.refuse_row_of_arrows(&operands);
            chain(operands, Form::Equivalent)
        }

        rule implication() -> Expr = operands:disjunction() ++ implies() {
            context.refuse_row_of_arrows(&operands);
            chain(operands, Form::Implies)
        }

        rule disjunction() -> Expr = operands:conjunction() ++ or()
            { chain(operands, |all| Form::Joined(Junction::Any, all)) }

        rule conjunction() -> Expr = operands:unary() ++ and()
            { chain(operands, |all| Form::Joined(Junction::All, all)) }

        // The first spellings are ours. The others are those of papers, TINA, LoLA, Spot and UPPAAL.

        rule iff() = symbol("<->") / pasted(&["<=>", "↔", "⇔", "⟷", "⟺"])
        rule implies() = symbol("->") / pasted(&["→", "⇒", "⟶", "⟹"]) / at:position!() pasted(&["=>"])
            (&['0'..='9'] { context.refuse(at, ErrorKind::Syntax, "`=>` is an implication: write `>=` to compare") })?
        rule or() = symbol("||") / word("or") / pasted(&["|", "∨", "\\/"]) / only(Own) word("OR")
        rule and() = symbol("&&") / word("and") / pasted(&["&", "∧", "/\\"]) / only(Own) word("AND")
        rule not() = symbol("!") / word("not") / pasted(&["¬", "~"]) / foreign("NOT")
        rule forall() = word("forall") / pasted(&["∀"])
        rule exists() = word("exists") / pasted(&["∃"])
        rule minus() = !"->" symbol("-") / pasted(&["−"])

        rule connective() = and() / or() / implies() / iff()

        rule unary() -> Expr
            = at:position!() not() operand:nested(<unary()>) { Form::Not(Box::new(operand)).at(at) }
            / in_net() it:comparison() { it }
            / !in_net() it:of_runs() { it }

        rule of_runs() -> Expr
            = at:position!() junction:(forall() { Junction::All } / exists() { Junction::Any })
                form:binder(Some(junction), <formula()>) { form.at(at) }
            / !only(Tapaal) at:position!() prefixes:temporal_prefixes() !("-" [' ' | '\t'])
                operand:temporal_operand(at, &prefixes) {
                    prefixes.into_iter().rfold(operand, |operand, it| temporal(at, it.0, it.1, operand))
                }
            / only(GreatSpn) at:position!() word("impossibly") operand:temporal_operand(at, &[])
                { !temporal(at, Some(Quantifier::Some), Temporal::Finally, operand) }
            / !only(Tapaal) at:position!() paths:quiet!{ quantifier() } _ operand:path_formula()
                { Form::Paths(paths, Box::new(operand)).at(at) }
            / comparison()

        rule temporal_operand(at: usize, prefixes: &[Prefix]) -> Expr
            = is_in_row:(start:position!() { context.note_prefixes(at..start, prefixes) })
                operand:nested(<unary()>)
                next:&(connective() next:(not()* ("(" _)* it:temporal_prefixes() { it })? { next })? {
                    // As in `G F p -> G F q`, which no tool and no paper reads in a second way.
                    let is_row = is_in_row || prefixes.len() > 1 || matches!(operand.form, Form::Temporal(..));
                    let is_linear = prefixes.iter().all(|prefix| prefix.0.is_none());
                    match next {
                        Some(Some(_)) if is_row && is_linear && context.language == Own => {}
                        Some(_) => context.refuse_open_end(at, &operand),
                        None => {}
                    }
                    operand
                }

        rule temporal_prefixes() -> Vec<Prefix>
            = quiet!{ paths:(paths:quantifier() _ { paths })? operator:temporal_operator() { vec![(paths, operator)] } }
            / only(Own) word:quiet!{ word:$(['A' | 'E' | 'F' | 'G' | 'X']+) end_of_word() { word } }
                {? run_together(word).filter(|_| !(context.is_place)(word)).ok_or("") }
            / only(GreatSpn) word("possibly") { vec![(Some(Quantifier::Some), Temporal::Finally)] }
            / only(GreatSpn) word("invariantly") { vec![(Some(Quantifier::All), Temporal::Globally)] }

        rule temporal_operator() -> Temporal
            = ("X" end_of_word() / pasted(&["○", "◯", "()"]) / foreign("NEXTSTATE")) { Temporal::Next }
            / ("F" end_of_word() / pasted(&["<>", "◇", "◊", "⋄", "♢"]) !['0'..='9'] / foreign("EVENTUALLY"))
                { Temporal::Finally }
            / ("G" end_of_word() / pasted(&["[]", "□", "◻", "☐"]) / foreign("ALWAYS") / foreign("GLOBALLY"))
                { Temporal::Globally }

        rule quantifier() -> Quantifier
            = (foreign("ALLPATH") / "A") { Quantifier::All } / (foreign("EXPATH") / "E") { Quantifier::Some }

        /// What follows a lone `A` or `E`. In our language `A(x)` is a place, so it must be temporal.
        rule path_formula() -> Expr
            = operand:(bracketed(["(", ")"], true) / bracketed(["[", "]"], true)) {?
                if operand.is_temporal() || context.language == GreatSpn { Ok(operand) } else { Err("") }
            }

        rule binder(junction: Option<Junction>, body: rule<Expr>) -> Form
            = only(Own) variables:name() ++ symbol(",") (word("in") / pasted(&["∈"]) / expected!("`in`"))
                sort:name() (symbol(":") / expected!("`:`")) body:body()
                { Form::Binder(Box::new(Binder { junction, variables, sort, body })) }

        rule comparison() -> Expr = left:span() rest:(
            at:position!() how:comparator() right:sum() { (at, Some(how), right) }
            / in_net() at:position!() (word("in") / pasted(&["∈"])) right:span() { (at, None, right) }
        )? {
            match rest {
                Some((at, Some(how), right)) => Form::Compare(how, Box::new([left, right])).at(at),
                Some((at, None, right)) => Form::OfANet(Operation::In, vec![left, right]).at(at),
                None => left,
            }
        }

        rule comparator() -> Comparison
            = !iff() !"=>" how:(
                (symbol("==") / symbol("=")) { Comparison::Equal }
                / (symbol("!=") / pasted(&["≠", "<>", "/="])) { Comparison::NotEqual }
                / (symbol("<=") / pasted(&["≤", "⩽"])) { Comparison::LessOrEqual }
                / (symbol(">=") / pasted(&["≥", "⩾"])) { Comparison::GreaterOrEqual }
                / symbol("<") { Comparison::Less }
                / symbol(">") { Comparison::Greater }
            ) { how }

        // Counts and colours.

        rule sum() -> Expr
            = first:product() rest:(symbol("+") it:product() { it } / minus() it:product() { -it })*
                { chain([first].into_iter().chain(rest).collect(), Form::Add) }

        rule product() -> Expr = first:factor() rest:(
            (symbol("*") / pasted(&["×", "·"])) it:factor() { it }
            / in_net() at:position!() how:(!"/=" !"/\\" symbol("/") { Operation::Divisor } / (word("mod") / symbol("%")) { Operation::Modulus })
                it:factor() { Form::OfANet(how, vec![it]).at(at) }
        )* { chain([first].into_iter().chain(rest).collect(), Form::Multiply) }

        rule factor() -> Expr
            = stepped(<in_net() it:term() { it } / !in_net() it:atom() { it }>)
            / minus() operand:nested(<factor()>) { -operand }

        rule stepped(inside: rule<Expr>) -> Expr
            = at:position!() colour:inside() steps:(only(Own) it:(symbol("++") { 1 } / symbol("--") { -1 }) { it })* {
                if steps.is_empty() { colour } else { Form::Steps(Box::new(colour), steps.iter().sum()).at(at) }
            }

        rule atom() -> Expr
            = bracketed(["(", ")"], false)
            / at:position!() form:(
                literal()
                / word("deadlock") { Form::Deadlock }
                / only(GreatSpn) form:greatspn_atom() { form }
                / only(Own) (word("fireable") / foreign("FIREABLE") / "is-" word("fireable"))
                    calls:list(<call()>) { Form::Fireable(calls) }
                / only(Own) "tokens-" word("count") places:list(<it:name() { Form::Name(it.text).at(it.at) }>)
                    { Form::Add(places) }
                / only(Own) word("bound") count:bracketed(["(", ")"], false) { Form::Bound(Box::new(count)) }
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

        rule bracketed(pair: [&'static str; 2], is_quantified: bool) -> Expr
            = at:position!() symbol((pair[0])) first:formula() rest:until_and_goal()? closing((pair[1])) {
                let inside = match rest {
                    Some((form, goal)) => {
                        if !is_quantified {
                            context.warn_of_connective_beside_until([&first, &goal]);
                        }
                        form(Box::new([first, goal])).at(at)
                    }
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

        rule in_quotes() -> char
            = "\\" it:['"' | '\\'] { it }
            / in_net() "\\u{" code:$(['0'..='9' | 'a'..='f']+) "}" {? u32::from_str_radix(code, 16).ok().and_then(char::from_u32).ok_or("") }
            / [^ '"' | '\n' | '\r']

        /// The editors' own languages ignore the case of `True` and `AND`.
        rule word(keyword: &str) = quiet!{
            text:$(in_word()+) _ {?
                let is_free = context.language != Own && matches!(keyword, "true" | "false" | "and" | "or" | "not");
                if text == keyword || is_free && text.eq_ignore_ascii_case(keyword) { Ok(()) } else { Err("") }
            }
        }

        rule in_word() = [c if is_in_word(c)] {} / !".." "."
        rule end_of_word() = !in_word() _
        rule symbol(text: &str) = quiet!{ #{|input, at| input.parse_string_literal(at, text)} _ }
        rule pasted(texts: &[&str]) = only(Own) quiet!{
            #{|input, at| match texts.iter().find(|&text| input[at..].starts_with(text)) {
                Some(text) => RuleResult::Matched(at + text.len(), ()),
                None => RuleResult::Failed,
            }} _
        }
        rule foreign(keyword: &str) = only(Own) word(keyword) {? if (context.is_place)(keyword) { Err("") } else { Ok(()) } }
        rule closing(text: &str) = symbol(text) / expected!("a closing bracket")
        rule _ = quiet!{ ([c if c.is_whitespace()] / only(Own) "#" [^ '\n' | '\r']*)* }

        rule only(language: Language) = #{|_, at| {
            if context.language == language { RuleResult::Matched(at, ()) } else { RuleResult::Failed }
        }}

        rule in_net() = #{|_, at| if context.is_of_a_net { RuleResult::Matched(at, ()) } else { RuleResult::Failed }}

        rule nested<T>(inside: rule<T>) -> T
            = (at:position!() {? context.enter(at) }) value:inside()? {? context.leave(value) }
    }
}
