//! A strict reader for each output format.

use std::collections::{HashMap, HashSet};

use super::ptnet::{PtNet, Transition, Weights};

pub type Reader = fn(&str) -> PtNet;

/// The three main commands, each with the reader of its output.
pub const FORMATS: [(&str, Reader); 3] = [("tina", tina), ("lola", lola), ("pnml", pnml)];

/// Splits at white space outside braces, and removes braces and escapes.
pub fn words(line: &str) -> Vec<String> {
    let (mut words, mut word, mut in_braces) = (Vec::new(), String::new(), false);
    let mut characters = line.chars().chain([' ']);
    while let Some(character) = characters.next() {
        match (character, in_braces) {
            ('\\', true) => word.extend(characters.next()),
            ('{', false) | ('}', true) => in_braces = !in_braces,
            ('{' | '}', _) => panic!("a brace is not escaped in: {line}"),
            (' ', false) => words.extend((!word.is_empty()).then(|| std::mem::take(&mut word))),
            _ => word.push(character),
        }
    }
    assert!(!in_braces, "a brace is not closed in: {line}");
    words
}

fn weights<'a>(arcs: impl Iterator<Item = &'a str>, separator: &str) -> Weights {
    let mut weights = Weights::new();
    for arc in arcs.map(str::trim).filter(|arc| !arc.is_empty()) {
        let (place, weight) = arc.split_once(separator).unwrap_or((arc, "1"));
        let weight = weight.trim().parse().unwrap();
        assert!(weight > 0 && weights.insert(place.to_owned(), weight).is_none(), "bad arc {arc}");
    }
    weights
}

fn assert_distinct(net: PtNet) -> PtNet {
    let mut names = HashSet::new();
    for name in net.places.keys().chain(net.transitions.iter().map(|transition| &transition.name)) {
        assert!(names.insert(name), "two nodes are called {name}");
    }
    net
}

pub fn tina(text: &str) -> PtNet {
    let (mut net, mut levels) = (PtNet::default(), Vec::<Vec<String>>::new());
    for line in text.lines().filter(|line| !line.starts_with("# ")) {
        let words = words(line);
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let (label, rest) = match &words[2..] {
            [":", label, rest @ ..] => (*label, rest),
            rest => ("", rest),
        };
        match (words[0], rest) {
            ("net", []) => {}
            ("pl", []) => net.declare(words[1], 0),
            ("pl", [tokens]) => {
                net.declare(words[1], tokens.trim_matches(['(', ')']).parse().unwrap())
            }
            ("tr", _) => {
                let [before, after] =
                    rest.split(|&word| word == "->").collect::<Vec<_>>().try_into().unwrap();
                let (tests, inputs): (Vec<_>, Vec<_>) =
                    before.iter().partition(|arc| arc.contains("?-"));
                net.add(Transition {
                    name: words[1].to_owned(),
                    label: label.to_owned(),
                    inputs: weights(inputs.into_iter(), "*"),
                    outputs: weights(after.iter().copied(), "*"),
                    inhibitors: weights(tests.into_iter(), "?-"),
                    priority: 0,
                });
            }
            ("pr", _) => {
                let sides = words[1..].split(|&word| word == ">");
                let sides = sides.map(|names| names.iter().map(|&name| name.to_owned()).collect());
                let [higher, lower]: [Vec<_>; 2] = sides.collect::<Vec<_>>().try_into().unwrap();
                assert!(levels.pop().is_none_or(|last| last == higher), "the levels are no chain");
                levels.extend([higher, lower]);
            }
            _ => panic!("unexpected line: {line}"),
        }
    }
    let ranked = levels
        .iter()
        .rev()
        .zip(0..)
        .flat_map(|(names, rank)| names.iter().map(move |name| (name, rank)));
    let ranks: HashMap<_, _> = ranked.collect();
    if !levels.is_empty() {
        assert_eq!(ranks.len(), net.transitions.len());
        net.transitions.iter_mut().for_each(|t| t.priority = ranks[&t.name]);
    }
    assert_distinct(net)
}

pub fn lola(text: &str) -> PtNet {
    let mut net = PtNet::default();
    let mut statements = text.split(';').map(str::trim);
    for place in statements.next().unwrap().strip_prefix("PLACE ").unwrap().split(", ") {
        net.declare(place, 0);
    }
    let declared = net.places.len();
    let list = |statement: &str, keyword| {
        weights(statement.strip_prefix(keyword).unwrap().split(','), ":")
    };
    net.places.extend(list(statements.next().unwrap(), "MARKING"));
    while let Some(head) = statements.next().filter(|statement| !statement.is_empty()) {
        let (name, consume) = head.strip_prefix("TRANSITION ").unwrap().split_once('\n').unwrap();
        let (inputs, outputs) =
            (list(consume.trim(), "CONSUME"), list(statements.next().unwrap(), "PRODUCE"));
        net.add(Transition { name: name.to_owned(), inputs, outputs, ..Transition::default() });
    }
    assert!(
        net.places.len() == declared && !net.transitions.is_empty(),
        "LoLA would refuse this net"
    );
    assert_distinct(net)
}

/// A transition is labelled if the file has the table of `--properties`.
pub fn pnml(text: &str) -> PtNet {
    let document = roxmltree::Document::parse(text).unwrap();
    let page = document.descendants().find(|node| node.has_tag_name("page")).unwrap();
    let all = |name| page.children().filter(move |node| node.has_tag_name(name));
    let number = |node: roxmltree::Node<'_, '_>, label| {
        let label = node.children().find(|child| child.has_tag_name(label))?;
        Some(label.first_child().unwrap().text().unwrap().parse::<u64>().unwrap())
    };
    let id = |node: roxmltree::Node<'_, '_>| node.attribute("id").unwrap().to_owned();
    let mut net = PtNet::default();
    all("place")
        .for_each(|place| net.declare(&id(place), number(place, "initialMarking").unwrap_or(0)));
    net.transitions.extend(
        all("transition").map(|node| Transition { name: id(node), ..Transition::default() }),
    );
    let index: HashMap<_, _> = all("transition").map(id).zip(0..).collect();
    for arc in all("arc") {
        let [source, target] = ["source", "target"].map(|end| arc.attribute(end).unwrap());
        let is_inhibitor = arc.attribute("type") == Some("inhibitor");
        assert_eq!(
            is_inhibitor,
            arc.children().any(|label| label.attribute("value") == Some("inhibitor"))
        );
        let (side, place) = match index.get(target) {
            Some(&transition) if is_inhibitor => {
                (&mut net.transitions[transition].inhibitors, source)
            }
            Some(&transition) => (&mut net.transitions[transition].inputs, source),
            None => (&mut net.transitions[index[source]].outputs, target),
        };
        let weight = number(arc, "inscription").unwrap_or(1);
        assert!(net.places.contains_key(place) && side.insert(place.to_owned(), weight).is_none());
    }
    for origin in all("toolspecific")
        .flat_map(|table| table.descendants())
        .filter(|node| node.has_tag_name("transition"))
    {
        origin
            .children()
            .for_each(|name| net.transitions[index[name.text().unwrap()]].label = id(origin));
    }
    assert_distinct(net)
}

/// Expands a ring. Copy `i`, from 1, of the place labelled `P` is called `P_i`.
pub fn tpn(script: &str) -> PtNet {
    let (component, command) = script.split_once("RING sync ").unwrap();
    let labels: HashMap<_, _> = component
        .lines()
        .map(words)
        .filter(|w| w[0] == "pl")
        .map(|w| (w[1].clone(), w[3].clone()))
        .collect();
    let (component, command) = (tina(component), words(command.trim_end()));
    let copies: usize = command[0].parse().unwrap();
    let copy = |index: usize| {
        component.renamed(|place| format!("{}_{}", labels[place], index % copies + 1))
    };
    let half = |index, label: &str| {
        copy(index).transitions.into_iter().find(|t| t.label == label).unwrap()
    };
    let (mut net, mut used) = (PtNet::default(), 0);
    (0..copies).for_each(|index| net.places.extend(copy(index).places));
    for item in &command[1..] {
        let labels: Vec<_> =
            item.strip_prefix('/').map_or(vec![item.as_str()], |pair| pair.split(',').collect());
        let sides: Vec<_> = labels.iter().map(|label| &label[..2]).collect();
        assert!(
            sides == ["h-"] || sides == ["l-", "r-"] && labels[0][2..] == labels[1][2..],
            "{item}"
        );
        used += labels.len();
        for index in 0..copies {
            let mut whole =
                Transition { label: labels[0][2..].to_owned(), ..Transition::default() };
            for (offset, label) in labels.iter().enumerate() {
                whole.inputs.extend(half(index + offset, label).inputs);
                whole.outputs.extend(half(index + offset, label).outputs);
            }
            net.add(whole);
        }
    }
    assert_eq!(used, component.transitions.len());
    net
}
