//! Strongly connected components, by the path-based algorithm (Gabow 2000), without recursion.
//!
//! A component is given only after all those that it leads to.

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// The nodes are the numbers below `count`.
pub(crate) fn components<I: Iterator<Item = u32>>(
    count: usize,
    successors: impl Fn(u32) -> I,
    mut give: impl FnMut(&[u32]),
) {
    // A node that is on the stack has its position there, counted from 1.
    let mut marks = vec![UNSEEN; count];
    let (mut stack, mut roots, mut path) = (Vec::new(), Vec::new(), Vec::<(u32, I)>::new());
    for start in 0..count as u32 {
        let mut next = Some(start);
        loop {
            match next.map(|node| (node, marks[node as usize])) {
                Some((_, DONE)) => {}
                Some((node, UNSEEN)) => {
                    stack.push(node);
                    marks[node as usize] = stack.len() as u32;
                    roots.push(stack.len() as u32);
                    path.push((node, successors(node)));
                }
                Some((_, position)) => while roots.pop_if(|root| *root > position).is_some() {},
                None => {
                    let position = path.pop().map_or(DONE, |(node, _)| marks[node as usize]);
                    if roots.pop_if(|root| *root == position).is_some() {
                        give(&stack[position as usize - 1..]);
                        stack
                            .drain(position as usize - 1..)
                            .for_each(|it| marks[it as usize] = DONE);
                    }
                }
            }
            let Some((_, rest)) = path.last_mut() else { break };
            next = rest.next();
        }
    }
}
