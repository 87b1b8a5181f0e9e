//! Random workflow nets. Blocks are nested, which is sound, and then a few arcs are added or moved.

/// Place 0 is the source, and place 1 the sink.
pub struct Workflow {
    pub places: usize,
    /// The inputs and the outputs of each.
    pub transitions: Vec<[Vec<usize>; 2]>,
}

impl Workflow {
    /// `below` gives a number under its argument.
    pub fn random(blocks: usize, faults: usize, below: &mut impl FnMut(usize) -> usize) -> Self {
        let mut net = Self { places: 4, transitions: Vec::new() };
        net.transitions.extend([[0, 2], [2, 3], [3, 1]].map(|ends| ends.map(|place| vec![place])));
        for _ in 0..blocks {
            let at = 1 + below(net.transitions.len() - 1);
            net.refine(at, below(4));
        }
        for _ in 0..faults {
            let (at, side, place) =
                (below(net.transitions.len()), below(2), 2 + below(net.places - 2));
            let mut changed = net.transitions[at].clone();
            if changed[side].contains(&place) {
                continue;
            }
            changed[side].push(place);
            match below(2) {
                0 => net.transitions[at] = changed,
                _ => {
                    changed[side].remove(0);
                    net.transitions.push(changed);
                }
            }
        }
        net
    }

    fn refine(&mut self, at: usize, kind: usize) {
        let ([inputs, outputs], new) = (self.transitions[at].clone(), self.places);
        let (first, others, places) = match kind {
            0 => (vec![new], vec![[vec![new], outputs]], 1),
            1 => (outputs.clone(), vec![[inputs, outputs]], 0),
            2 => {
                let branches = [new, new + 1].map(|it| [vec![it], vec![it + 2]]);
                (
                    vec![new, new + 1],
                    [&branches[..], &[[vec![new + 2, new + 3], outputs]]].concat(),
                    4,
                )
            }
            _ => {
                let [there, back] =
                    [[new, new + 1], [new + 1, new]].map(|it| it.map(|it| vec![it]));
                (vec![new], vec![there, back, [vec![new + 1], outputs]], 2)
            }
        };
        self.transitions[at][1] = first;
        self.transitions.extend(others);
        self.places += places;
    }

    pub fn pnml(&self, tokens: u32) -> String {
        let mut nodes = format!(
            "<place id='p0'><initialMarking><text>{tokens}</text></initialMarking></place>"
        );
        nodes.extend((1..self.places).map(|place| format!("<place id='p{place}'/>")));
        nodes.extend(
            (0..self.transitions.len()).map(|number| format!("<transition id='t{number}'/>")),
        );
        for (t, [inputs, outputs]) in self.transitions.iter().enumerate() {
            nodes.extend(
                inputs.iter().map(|p| format!("<arc id='i{t}_{p}' source='p{p}' target='t{t}'/>")),
            );
            nodes.extend(
                outputs.iter().map(|p| format!("<arc id='o{t}_{p}' source='t{t}' target='p{p}'/>")),
            );
        }
        format!("<pnml><net id='flow' type='ptnet'><page id='page'>{nodes}</page></net></pnml>")
    }
}
