//! Ejection chains: a project takes a resource from a second, which takes one from a third, until
//! one is idle or can be spared. Breadth first, linear in the edges.
//!
//! Where every resource seats one this is an augmenting path, so that failure is a proof.

use super::part::Part;

struct Link {
    project: usize,
    lack: i64,
    /// The link that took from this project, the edge by which it took, and the edge that lost.
    from: Option<(usize, usize, usize)>,
}

/// Gives `project` one more resource that ends its lack. On failure, the projects reached.
pub fn extend(part: &mut Part, project: usize) -> Result<(), Vec<usize>> {
    let lack = if part.unit { 1 } else { -part.spare(project) };
    let mut links = vec![Link { project, lack, from: None }];
    let mut classes = vec![];
    part.project_marks[project] = 1;
    let end = (part.held[project] < part.slots[project]).then(|| search(part, &mut links, &mut classes)).flatten();
    links.iter().for_each(|link| part.project_marks[link.project] = 0);
    classes.into_iter().for_each(|class| part.class_marks[class] = 0);
    let Some((mut at, gained, lost)) = end else { return Err(links.iter().map(|link| link.project).collect()) };
    lost.into_iter().for_each(|edge| part.place(edge, -1));
    part.place(gained, 1);
    while let Some((parent, gained, lost)) = links[at].from {
        part.place(lost, -1);
        part.place(gained, 1);
        at = parent;
    }
    Ok(())
}

/// The last link, the edge by which it gains, and the edge that loses unless the resource is idle.
fn search(part: &mut Part, links: &mut Vec<Link>, classes: &mut Vec<usize>) -> Option<(usize, usize, Option<usize>)> {
    let component = part.component;
    let mut at = 0;
    while let Some(&Link { project, lack, .. }) = links.get(at) {
        for edge in component.edges_of(project) {
            let class = component.edges[edge].class;
            if part.seats(edge) < lack || part.class_marks[class] > 0 {
                continue;
            }
            if part.idle[class] > 0 {
                return Some((at, edge, None));
            }
            part.class_marks[class] = 1;
            classes.push(class);
            for &held in &component.edges_of_class[class] {
                let holder = component.edges[held].project;
                if part.placed[held] == 0 || part.project_marks[holder] > 0 {
                    continue;
                }
                // A holder that is itself short only has to get back what it gives.
                let lack = part.seats(held) - part.spare(holder).max(0);
                if lack <= 0 {
                    return Some((at, edge, Some(held)));
                }
                part.project_marks[holder] = 1;
                links.push(Link { project: holder, lack, from: Some((at, edge, held)) });
            }
        }
        at += 1;
    }
    None
}
